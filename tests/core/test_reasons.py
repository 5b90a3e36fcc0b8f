import copy
import pickle

from broadcast_spacing.plugin.core.reasons import Wording, codes, filed, joined, reasons_in
from support import site, station, study

FAR = Wording("far", "The site is {km:.1f} km away.", advice="Check it.")
UNMAPPED = Wording("unmapped", "Check the shore.", filing="The shore was not verified.")
HINT = Wording("hint", "Try 73.215.", filing="")
CLAIMED = Wording("claimed", "Claimed: {remark}. {doubt}")


def test_the_screen_has_the_advice_and_a_filing_the_fact():
    reason = FAR(km=12.34)
    assert (reason, reason.filing) == ("The site is 12.3 km away. Check it.", "The site is 12.3 km away.")
    assert (reason.code, reason.figures) == ("far", {"km": 12.34})


def test_reasons_keep_their_codes_and_filed_words_inside_others():
    note = joined([HINT(), None, CLAIMED(remark="as before", doubt=UNMAPPED()), "", FAR(km=1)])
    assert note == "Try 73.215. Claimed: as before. Check the shore. The site is 1.0 km away. Check it."
    assert filed(note) == "Claimed: as before. The shore was not verified. The site is 1.0 km away."
    assert codes(note) == codes([note, "typed"]) == ["hint", "claimed", "unmapped", "far"]
    assert list(reasons_in(note))[-1].figures["km"] == 1


def test_typed_words_are_filed_as_typed_even_if_they_are_the_plugins_own():
    typed = "{km} Check it.  Try 73.215."
    assert filed(typed) == typed
    assert filed(CLAIMED(remark=typed, doubt=HINT())) == f"Claimed: {typed}."


def test_a_copy_is_still_a_reason():
    note = joined([FAR(km=2), UNMAPPED()])
    for other in (copy.deepcopy(note), pickle.loads(pickle.dumps(note))):
        assert (other, other.filing, codes(other)) == (note, note.filing, ["far", "unmapped"])


def test_what_a_script_would_store_in_a_layer_is_plain_text():
    found = study(site("FM", 240, "A"), station(100, "FM", 240, "A"))
    texts = found.summary, found.brief, found.remedy, found.limiting.note, found.limiting.sentence
    assert {type(text) for text in texts} == {str} and all(texts)
