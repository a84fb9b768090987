from tests.samples import public_path


def test_a_failure_history_from_upload_to_answers(visitor):
    visitor.open("repairable").sees("Yamada S-shaped fits best").click("Answers").sees(
        "MTBF now 9,570 km"
    )
    visitor.click("More options").type("Refits", 0).type("End of observation (km)", 40000).sees(
        "that you set (40,000 km)"
    )
    visitor.click("Use your own data").upload("Hours\n30\n10\n5\n45").sees(
        "do not rise from row to row"
    )
    visitor.choose("do not rise", "Gaps between failures").sees("at the last failure (90 hours)")
    visitor.upload(public_path("events_reliawiki_crow_amsaa")).type("Refits", 99).click("Answers")
    visitor.choose("Model", "Power law (Crow-AMSAA)").sees("MTBF now 45.9")
    visitor.click("Checks").sees("Duane plot").click("Simulate").sees("Draw 1").click(
        "Draw again"
    ).sees("Draw 2")
