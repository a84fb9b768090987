"""Time and memory from a file of one round a row to the estimates, beside pandas reading it.

python -m benchmarks.reader
"""

import io
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pandas as pd

from reliability import InputError, estimate_reliability, shelf_life
from reliability.tables.export import to_csv, to_xlsx
from reliability.tables.passfail import PASS_FAIL
from reliability.tables.reader import read


def simulated_file(rows, kind):
    rng = np.random.default_rng(0)
    age = np.round(rng.uniform(1, 25, rows), 2)
    result = np.where(rng.random(rows) < np.exp(-((age / 50) ** 2.5)), "pass", "fail")
    frame = pd.DataFrame(
        {"Lot": rng.integers(200, size=rows), "Age (years)": age, "Result": result}
    )
    return to_csv(frame) if kind == "csv" else to_xlsx({"rounds": frame})


def measure(content, kind):
    start = time.perf_counter()
    try:
        frame = read(content, kind, PASS_FAIL).dataset.frame
    except InputError:
        return f"refused in {time.perf_counter() - start:.2f} s"
    reading = time.perf_counter() - start
    for analyse in estimate_reliability, shelf_life:
        analyse(frame.age, frame.tested, frame.failed)
    whole, peak = time.perf_counter() - start, peak_megabytes()
    start = time.perf_counter()
    pd.read_csv(io.BytesIO(content)) if kind == "csv" else pd.read_excel(
        io.BytesIO(content), engine="calamine"
    )
    ratio = reading / (time.perf_counter() - start)
    return (
        f"read in {reading:.2f} s ({ratio:.1f} times pandas), estimates after {whole:.2f} s, peak "
        f"{peak:.0f} MB"
    )


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


if __name__ == "__main__":
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for kind in "csv", "xlsx":
            for rows in 20_000, 200_000, 400_000:
                content = fresh.submit(simulated_file, rows, kind).result()
                print(f"{kind}, {rows:,} rows:", fresh.submit(measure, content, kind).result())
