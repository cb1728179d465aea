"""Which borrowed pairs are chosen for some missing strings."""

from giati.drafting.choosing import choose_pairs

COMMON = [(f"Open the file number {number}", f"Datei {number} öffnen") for number in range(100)]
RARE = ("Calibrating takes a while", "Die Kalibrierung dauert")
USELESS = ("Quit game", "Spiel beenden")


def test_few_pairs_are_all_kept():
    assert choose_pairs([USELESS, RARE], ["Open it"], []) == [USELESS, RARE]


def test_of_many_pairs_a_rare_word_gets_its_example_and_a_common_one_only_some():
    chosen = choose_pairs([*COMMON, USELESS, RARE], ["Calibrate the file"], [("Open the file", "Datei öffnen")] * 3, 40)
    assert RARE in chosen
    assert USELESS not in chosen
    assert 5 < len(chosen) < 15
