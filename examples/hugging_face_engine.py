"""A model from Hugging Face as an engine for `giati fill`. It reads lines, and writes a translation of each.

    pip install transformers sentencepiece torch
    giati fill . --engine "python hugging_face_engine.py Helsinki-NLP/opus-mt-{source}-{target}"
    giati fill . --language de --engine "python hugging_face_engine.py google-t5/t5-small"

An OPUS-MT model knows one pair of languages. T5 is told the pair in a prefix, and knows only German, French and
Romanian. The model may also be a folder. Otherwise transformers downloads it on the first run.
"""

import os
import sys

from transformers import AutoModelForSeq2SeqLM, AutoTokenizer

BATCH_LINES = 16
BEAM = 2
# An answer may have this many tokens for each of its line's.
TOKENS_A_TOKEN = 3


def prefix_for(config, source: str, target: str) -> str:
    """Return what a model wants before each line. Exit if it lists its tasks, and this translation is not one."""
    tasks = getattr(config, "task_specific_params", None)
    if not tasks:
        return ""
    task = f"translation_{source}_to_{target}"
    if task not in tasks:
        sys.exit(f"This model does not translate {source} into {target}.")
    return tasks[task]["prefix"]


def language_in(variable: str) -> str:
    """Return the language that giati names in an environment variable, without its region or script."""
    return os.environ[variable].replace("_", "-").split("-")[0]


def main(model_name: str) -> None:
    """Translate standard input. Each batch is written at once, which shows giati that the engine does not hang."""
    tokenizer = AutoTokenizer.from_pretrained(model_name)
    model = AutoModelForSeq2SeqLM.from_pretrained(model_name)
    prefix = prefix_for(model.config, language_in("GIATI_SOURCE_LANG"), language_in("GIATI_TARGET_LANG"))
    lines = [prefix + line.rstrip("\n") for line in sys.stdin]
    for start in range(0, len(lines), BATCH_LINES):
        batch = tokenizer(lines[start : start + BATCH_LINES], return_tensors="pt", padding=True, truncation=True)
        max_length = min(TOKENS_A_TOKEN * batch["input_ids"].shape[1], tokenizer.model_max_length)
        outputs = model.generate(**batch, num_beams=BEAM, max_length=max_length)
        for answer in tokenizer.batch_decode(outputs, skip_special_tokens=True):
            print(" ".join(answer.split()), flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
