"""Known tables, with their headings, codes and order of columns swapped at random.

Some of the words are unknown to the reader. Whatever it proposes, the result must be the known
table, or there must be a doubt or a fault.
"""

import os
import random

import pandas as pd
import pytest

from tests.tables.answers import reading

UNKNOWN = ["Erä", "Ikä", "Koko", "Viat", "Tila", "Kone", "Arvo", "Xq", "Zeta", "가나", "라마"]
HEADINGS = {
    "lot": ["Lot", "LOT_NBR", "batchId", "로트번호", "롯트"],
    "age": ["Age (years)", "STORAGE_YRS", "ageYears", "저장기간", "경과연수"],
    "tested": ["Tested", "SMPL_QTY", "roundsFired", "시료수", "n"],
    "failed": ["Failed", "FAIL_QTY", "numDefective", "불량수", "Duds"],
    "passed": ["Passed", "PASS_CNT", "Functioned", "양호"],
    "result": ["Result", "TEST_RSLT", "판정"],
    "life": ["Hours", "kilocycles", "Time", "사용시간"],
    "status": ["Status", "event", "상태"],
    "count": ["Count", "Freq", "Number in State", "수량"],
    "system": ["System", "VEH_ID", "장비번호", "unit"],
    "time": ["Cumulative hours", "Odometer (km)", "누적 운용시간", "days"],
    "event": ["Event", "STATUS_CD", "구분"],
    "value": ["Value", "RSLT_VAL", "Velocity (m/s)", "안정제 함량"],
    "source": ["Source", "SITE_NM", "부대"],
    "failures": ["Failures", "FAIL_CNT", "고장건수"],
    "exposure": ["Exposure", "OP_HRS", "운전시간"],
    "quantity": ["Quantity", "qtyOnHand", "현보유량"],
}
RESULTS = [("pass", "fail"), ("합격", "불합격"), ("OK", "NG"), (1, 0), (0, 1), ("hyvä", "huono")]
STATES = [
    ("Censored", "Failed"),
    ("S", "F"),
    ("C", "F"),
    (0, 1),
    (1, 0),
    ("정상", "고장"),
    ("a", "b"),
]
EVENTS = [("end", "failure"), ("종료", "고장"), (0, 1), ("E", "F"), ("loppu", "vika")]


def counted(rng):
    rows = [
        {
            "lot": f"K-{lot}",
            "age": age,
            "tested": rng.choice([20, 25, 32]),
            "failed": rng.randint(0, 4),
        }
        for lot in range(3)
        for age in sorted(rng.sample(range(3, 25), 3))
    ]
    known = sorted((row["age"], row["tested"], row["failed"], 0) for row in rows)
    if rng.random() < 0.3:
        rows = [row | {"passed": row["tested"] - row.pop("failed")} for row in rows]
        rows = [{key: row[key] for key in ("lot", "age", "tested", "passed")} for row in rows]
    return "passfail", rows, known


def single_rounds(rng):
    words, failed = rng.choice(RESULTS), {age: rng.randint(1, 3) for age in (4, 9, 15)}
    rows = [{"age": age, "result": words[n < failed[age]]} for age in failed for n in range(10)]
    return "passfail", rows, [(age, 10, failed[age], 0) for age in failed]


def lives(rng):
    words, times = rng.choice(STATES), sorted(rng.sample(range(50, 900), 9))
    rows = [{"life": time, "status": words[1], "count": 1} for time in times]
    rows += [{"life": time, "status": words[0], "count": rng.randint(2, 30)} for time in (950, 990)]
    known = [(row["life"], 1, 1, row["life"]) for row in rows[:9]]
    return "passfail", rows, known + [(row["life"], row["count"], 0, 0) for row in rows[9:]]


def history(rng):
    words, rows, known = rng.choice(EVENTS), [], []
    for system in "V1", "V2", "V3":
        times = sorted(rng.sample(range(10, 5000), rng.randint(3, 5)))
        rows += [{"system": system, "time": t, "event": words[t < times[-1]]} for t in times]
        known += [(system, t, "failure" if t < times[-1] else "end") for t in times]
    return "events", rows, known


def measurements(rng):
    rows = [
        {"lot": lot, "age": age, "value": round(rng.gauss(820 - age, 2), 1)}
        for lot in ("A-1", "B-2")
        for age in (2, 5, 9, 14)
        for _round in range(2)
    ]
    return "measured", rows, sorted(tuple(row.values()) for row in rows)


def rates(rng):
    rows = [
        {"source": f"Plant {n}", "failures": rng.randint(0, 9), "exposure": rng.randint(900, 9000)}
        for n in "ABCDEF"
    ]
    return "counts", rows, [tuple(row.values()) for row in rows]


def stock(rng):
    rows = [{"lot": f"HJ-{number}", "quantity": rng.randint(200, 9000)} for number in range(10, 16)]
    return "inventory", rows, [tuple(row.values()) for row in rows]


def as_known(kind, frame):
    if kind == "passfail":
        frame = frame.assign(since=frame.get("since", 0))
    keys = {
        "passfail": ["age", "tested", "failed", "since"],
        "events": ["system", "time", "event"],
        "measured": ["lot", "age", "value"],
        "counts": ["source", "failures", "exposure"],
        "inventory": ["lot", "quantity"],
    }[kind]
    return sorted(map(tuple, frame.reindex(columns=keys, fill_value="").to_numpy().tolist()))


@pytest.mark.slow
@pytest.mark.parametrize(
    "make", [counted, single_rounds, lives, history, measurements, rates, stock]
)
def test_the_result_is_the_known_table_or_a_doubt(make):
    runs, unaided = int(os.environ.get("SWAP_RUNS", 40)), 0
    for seed in range(runs):
        rng = random.Random(seed)
        kind, rows, known = make(rng)
        frame, unknown = pd.DataFrame(rows), rng.sample(UNKNOWN, 5)
        frame = frame[rng.sample(list(frame), len(frame.columns))]
        names = [unknown.pop() if rng.random() < 0.2 else rng.choice(HEADINGS[k]) for k in frame]
        text = frame.set_axis(names, axis=1).to_csv(index=False)
        for answers in {}, {"kind": kind}:
            read = reading(text, answers)
            if not (read.doubts or read.error or any(table.error for table in read.tables)):
                found = {key: as_known(key, data.frame) for key, data in read.datasets().items()}
                assert found == {kind: sorted(known)}, (seed, answers, text)
                unaided += 1
    assert unaided > 0.1 * runs
