// Translating the files that are chosen or dropped on the page, one after another. Each has a line of its own.

import { $, element } from "./dom.js";

/** Calls `translate(files)` whenever files are chosen or dropped. */
export function listenForFiles(translate) {
  $("choose").onclick = () => $("file").click();
  $("file").onchange = () => {
    translate([...$("file").files]);
    $("file").value = "";
  };
  for (const name of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", name === "dragover");
      if (name === "drop") translate([...event.dataTransfer.files]);
    });
  }
}

/** Translates files by `send(file)`, and downloads the results. One that fails does not stop the others. */
export async function translateFiles(files, send) {
  const items = files.map((file) => element("li", {}, `${file.name}: waiting…`));
  $("files").append(...items);
  items.at(-1)?.scrollIntoView({ block: "nearest" });
  for (const [index, file] of files.entries()) {
    const item = items[index];
    item.textContent = `${file.name}: translating…`;
    try {
      showResult(item, file, await send(file));
    } catch (error) {
      item.replaceChildren(`${file.name} was not translated. `, element("span", { className: "cause" }, error.message));
    }
  }
}

function showResult(item, file, answer) {
  // The server's own address may be wrong behind a proxy, so only the end of it is used.
  const href = `download_file/${answer.translatedFileUrl.split("/").pop()}`;
  const link = element("a", { href, download: file.name }, file.name);
  item.replaceChildren(link, `: ${answer.summary}`);
  if (!answer.encoding.startsWith("utf")) {
    const encoding = answer.encoding.replace(/^cp/, "Windows-");
    item.append(`. It was read as ${encoding}. If its letters look wrong, save it as UTF-8 and send it again.`);
  }
  link.click();
}
