"""A load on `giati serve --learn`, on loopback: mixed requests from many clients, with corrections among them."""

import re
import statistics
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import common
import httpx

import giati

REQUESTS, CLIENTS = 10_000, 16
SPANISH = {"source": "es", "target": "en"}


def correction(number: int) -> tuple[str, str]:
    return f"Ana vio la casa {number}.", f"House {number} is what Ana saw."


def is_answered(client: httpx.Client, number: int, source: str) -> bool:
    """One request in ten is a correction, and the next of its client asks for it."""
    kind, (taught, wanted) = number // CLIENTS % 10, correction(number - CLIENTS)
    if kind == 0:
        return client.post("/suggest", data=dict(zip("qs", correction(number), strict=True)) | SPANISH).json()[
            "success"
        ]
    if kind == 1:
        return client.post("/translate", json={"text": taught}).json()["text"] == wanted
    if kind == 2:
        address = client.post("/translate_file", data=SPANISH, files={"file": ("a.txt", source)}).json()
        return bool(client.get(address["translatedFileUrl"]).raise_for_status().content)
    if kind == 3:
        return client.post("/detect", data={"q": source}).json()[0]["language"] == "es"
    if kind < 6:
        return bool(client.post(("/review", "/explain")[kind % 2], json={"text": source}).raise_for_status().json())
    return bool(client.post("/translate", json={"q": source, **SPANISH}).json()["translatedText"])


def client_times(address: str, first: int, sources: list[str]) -> list[float]:
    """The seconds of each request that got its right answer."""
    times = []
    with httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
        for number in range(first, REQUESTS, CLIENTS):
            start = time.perf_counter()
            try:
                if is_answered(client, number, sources[number % len(sources)]):
                    times.append(time.perf_counter() - start)
            except (httpx.HTTPError, LookupError):
                continue
    return times


def main() -> None:
    sample, model, journal = common.ROOT / "data" / "sample", common.scratch("es-en.giati"), common.scratch("a.jsonl")
    giati.train(giati.read_corpus(source=sample / "train.es", target=sample / "train.en")).save(model)
    command, sources = (
        [*common.GIATI, "serve", model, "--port", "0", "--learn", journal],
        common.lines(sample / "test.es"),
    )
    with subprocess.Popen(command, cwd=common.ROOT, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = next(filter(None, (re.search(r"http://[\d.:]+", line) for line in server.stderr or ())))[0]
            with ThreadPoolExecutor(CLIENTS) as pool:
                times = sum(pool.map(lambda first: client_times(address, first, sources), range(CLIENTS)), [])
        finally:
            server.kill()
    taught = {correction(number) for number in range(REQUESTS) if number // CLIENTS % 10 == 0}
    lost = taught - {(pair.source, pair.target) for pair in giati.read_corpus(bitext=journal)}
    row = [REQUESTS, REQUESTS - len(times), len(taught), len(lost), 1000 * statistics.median(times)]
    common.table(["Requests", "Answers lost", "Corrections", "Pairs lost", "Median, ms"], [row])


if __name__ == "__main__":
    main()
