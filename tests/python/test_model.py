"""Expected values are those of M/M/1 and M/M/2."""

import json
import math
import os
import pickle
import random
import signal
import subprocess
import sys
import threading
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
import pandas
import pytest
import trivet

QUEUE = {"kind": "queue", "arrivals": {"rate": 0.5}, "service": {"mean": 1}}
queue = trivet.Model(QUEUE)


def program(*arguments):
    return subprocess.run([os.environ["TRIVET"], *arguments], capture_output=True, text=True).stdout


def test_an_exact_value_is_its_own_interval():
    number = queue.solve()["number"]
    assert number.exact and number.low == number.value == number.high == pytest.approx(1)


def test_an_estimate_follows_the_seed_and_the_tolerance():
    first, again, other = (
        queue.solve(solver="sim", metrics=["number"], seed=seed, tolerance=0.005)["number"]
        for seed in (3, numpy.int64(3), 4))
    assert first == again != other and not first.exact
    assert 0 < first.high - first.low < 0.0105
    assert first.value == pytest.approx(1, abs=first.high - first.low)


def test_with_values_gives_a_new_model():
    two = queue.with_values({"servers": numpy.int32(2), "arrivals.rate": numpy.float32(1)})
    assert two.solve()["number"].value == pytest.approx(4 / 3)
    assert two.with_values({"servers": math.inf}).solve()["number"].value == pytest.approx(1)
    assert queue.solve()["utilization"].value == pytest.approx(0.5)
    constant = queue.with_values({"service": {"dist": "deterministic", "mean": 1}})
    assert constant.solve()["waiting_time"].value == pytest.approx(0.5)


def test_a_model_can_be_pickled():
    for model in queue, trivet.load("data/models/teller.yaml"):
        copy = pickle.loads(pickle.dumps(model.with_values({"arrivals.rate": 0.75})))
        assert copy.solve()["number"].value == pytest.approx(3)


def test_overrides_need_only_be_valid_together():
    plant = trivet.load(Path("data/models/plant-a.yaml"))
    assert plant.with_values({"preempt": "resume", "discipline": "priority"}).solve()["down"].exact


def test_names_stay_text():
    name = 'a: "b" #ü😀'
    model = trivet.Model({"kind": "fleet", "machines": 1, "modules": {
        name: {"failure": {"rate": 1e-05}, "repair": {"mean": 1}}}})
    assert model.solve()["down"].value == pytest.approx(1e-5 / (1 + 1e-5))


@pytest.mark.parametrize("call, cause", [
    (lambda: trivet.load("missing.yaml"), "missing.yaml"),
    (lambda: trivet.load("data/models/teller.yaml\0x"), "null"),
    (lambda: trivet.load(QUEUE), "expected a path"),
    (lambda: trivet.Model({**QUEUE, "severs": 2}), "servers"),
    (lambda: trivet.Model({**QUEUE, "servers": math.nan}), "servers"),
    (lambda: trivet.Model({**QUEUE, "servers": object()}), "cannot hold"),
    (lambda: queue.with_values({"servers": 0}), "servers"),
    (lambda: queue.solve(solver="best"), "markov"),
    (lambda: queue.solve(sead=1), "seed"),
    (lambda: queue.solve(metrics=["nmber"]), "number"),
    (lambda: queue.solve(sweep={"servers": [1, 2]})["number"], "points"),
    (lambda: queue.solve().to_text("junit"), "verdicts"),
    (lambda: queue.check({"number": 1.0}), "nothing to judge by"),
    (lambda: queue.check({"nmber": 1.0}, exact=True), "nmber"),
    (lambda: queue.check({"L": 1.0, "W": 2.0, "watiing_time": 5.0}, exact=True), "watiing_time"),
    (lambda: queue.check({"number": math.inf}, exact=True), "inf"),
    (lambda: queue.check({"number": math.nan}, exact=True), "no values"),
    (lambda: queue.check({"number": [1, 2], "p_wait": [1]}), "differ in length"),
    (lambda: queue.check([1.0, 2.0]), "expected a dict"),
    (lambda: queue.check(), "needs results"),
])
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(trivet.InputError, match=cause) as caught:
        call()
    assert isinstance(caught.value, ValueError)


def test_a_missing_number_is_never_silent():
    overloaded = queue.with_values({"arrivals.rate": 2})
    with pytest.raises(trivet.NoLongRunError, match="load"):
        overloaded.solve()
    assert overloaded.validate().verdict == "inconclusive"
    with pytest.raises(trivet.NoAnswerError, match="markov"):
        queue.with_values({"capacity": 100}).solve(solver="markov", max_states=5)
    with pytest.warns(trivet.AccuracyWarning, match="no long run at arrivals.rate=2"):
        swept = queue.solve(sweep={"arrivals.rate": numpy.array([0.75, 2])}, metrics="number")
    assert swept.points[0].params == {"arrivals.rate": 0.75}
    assert swept.points[0]["number"].value == pytest.approx(3)
    assert list(swept.to_frame().status) == ["exact", "no long run"]
    with pytest.raises(trivet.NoLongRunError):
        swept.points[1]["number"]


def test_an_approximation_has_no_interval():
    value = trivet.load("data/models/line.yaml").solve(solver="mva")["number"]
    assert (value.status, value.exact, value.low, value.high) == ("approximate", False, None, None)
    assert value.reason


def test_results_print_as_the_programs_tables():
    path = "data/models/workshop.yaml"
    model = trivet.load(path)
    assert f"{model.solve()}\n" == program("solve", path)
    validation = model.validate(sweep={"repairers": range(1, 3)}, tolerance=0.05)
    arguments = "validate", path, "--set=repairers=1,2", "--tolerance=0.05"
    assert f"{validation}\n" == program(*arguments)
    assert validation.to_dict() == json.loads(program(*arguments, "--format=json"))
    assert validation.verdict == "pass"
    assert set(validation.to_frame().solver) == {"markov", "mva", "sim"}


Run = namedtuple("Run", "servers number")


@pytest.mark.parametrize("shape", [
    lambda number: {"number": number},
    lambda number: {"number": numpy.float32(number), "p_wait": None},
    lambda number: {"number": numpy.array([number]), "servers": 1},
    lambda number: [{"number": number, "servers": 1.0}, {"p_wait": 0.5, "number": math.nan}],
    lambda number: iter([Run(1, number)]),
    lambda number: pandas.Series({"number": number}),
    lambda number: pandas.DataFrame({"number": [number, pandas.NA], "p_wait": [None, 0.5]}),
    lambda number: pandas.DataFrame({"servers": [2], "number": [number * 8 / 15]})
    .groupby("servers").mean(),
])
def test_check_takes_results_in_any_shape(shape):
    assert queue.check(shape(1.001), customers=1_000_000).verdict == "pass"
    assert queue.check(shape(1.1), customers=1e6).verdict == "fail"


def test_check_takes_a_path_and_names_of_ones_own(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("mine,cpu\n1.1,3\n1.1,4\n")
    check = queue.check(path, columns={"mine": "response_time", "cpu": None}, exact=True)
    assert not check and "response_time" in check.reason
    assert check.to_frame().expected[0] == pytest.approx(2)
    assert trivet.load("tests/model/jmt/shop.jmva").check().verdict == "pass"


def test_a_short_number_may_be_rounded_unless_it_stands_beside_a_long_one():
    two = queue.with_values({"servers": 2, "arrivals.rate": 1})
    assert two.check({"number": 4 / 3}, exact=True).verdict == "pass"
    assert two.check({"number": 1.33}, exact=True).verdict == "pass"
    assert two.check({"number": 1.33}, exact=True, unrounded=True).verdict == "fail"
    assert two.check({"number": 1.33, "p_wait": 1 / 3}, exact=True).verdict == "fail"
    assert two.check({"number": "1.33"}, exact=True).verdict == "pass"


def test_a_summary_is_not_taken_for_runs():
    pandas = pytest.importorskip("pandas")
    runs = pandas.DataFrame({"utilization": [0.501, 0.498, 0.502]})
    for summary in runs.describe(), runs.agg(["mean", "std"]), {"utilization": (0.5, 0.003)}:
        with pytest.raises(trivet.InputError, match="runs"):
            queue.check(summary, customers=100_000)


def lindley(seed, service=1.0, customers=5000):
    draw = random.Random(seed).expovariate
    wait = total = 0.0
    for _ in range(customers):
        wait = max(0.0, wait + draw(1 / service) - draw(0.5))
        total += wait
    return {"waiting_time": total / customers}


def test_assert_agrees_passes_a_correct_simulator_on_distinct_seeds():
    seeds = []
    for _ in range(2):
        check = trivet.assert_agrees(queue, lambda seed: seeds.append(seed) or lindley(seed))
    assert check.verdict == "pass"
    assert len(set(seeds)) == 16 and seeds[:16] == seeds[16:]
    assert all(0 < seed < 2**31 for seed in seeds)


@pytest.mark.parametrize("simulate, message", [
    (lambda seed: lindley(seed, service=1.15), "(?s)^fail: .*reported +expected.*Verdict: fail"),
    (lambda seed: lindley(1), "(?s)^inconclusive: .*Verdict: inconclusive"),
    (lambda seed: {**lindley(seed), "number": math.nan}, "NaN for number"),
])
def test_assert_agrees_raises_on_anything_but_a_pass(simulate, message):
    with pytest.raises(AssertionError, match=message):
        trivet.assert_agrees(queue, simulate)


def visits(service=1.0, count=5000):
    draw = random.Random(5).expovariate
    arrival = end = 0.0
    for _ in range(count):
        arrival += draw(0.5)
        start = max(arrival, end)
        end = start + draw(1 / service)
        yield {"arrival": arrival, "start": start, "end": end}


def test_audit_takes_rows_a_frame_or_a_path(tmp_path):
    rows = list(visits())
    rows[-1]["end"] = None
    frame = pandas.DataFrame(rows)
    frame.rename(columns={"arrival": "came"}).to_csv(tmp_path / "log.csv", index=False)
    audits = [queue.audit(rows), queue.audit(frame),
              queue.audit(tmp_path / "log.csv", columns={"came": "arrival"})]
    assert [audit.verdict for audit in audits] == ["pass"] * 3
    assert audits[1].to_dict()["visits"] == 5000 and audits[1].to_frame().empty


def test_audit_names_what_is_wrong():
    slow = queue.audit(visits(service=1.3))
    assert slow.verdict == "fail" and "Verdict: fail" in str(slow)
    assert [finding["kind"] for finding in slow.findings] == ["chance"]
    assert "service" in slow.reason
    rows = list(visits())
    rows[40]["start"] = rows[40]["arrival"] - 0.01
    first = queue.audit(rows).to_frame().iloc[0]
    assert (first.kind, first.line) == ("rule", 42)
    assert queue.audit(visits(count=3)).verdict == "inconclusive"


def test_threads_may_share_a_model():
    def number(rate):
        return queue.with_values({"arrivals.rate": rate}).solve(solver="markov")["number"].value

    rates = [i / 40 for i in range(1, 33)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(number, rates)) == pytest.approx([r / (1 - r) for r in rates])


def test_ctrl_c_ends_a_call_that_would_take_weeks():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        queue.solve(solver="sim", events=10**15)
    signal.signal(signal.SIGINT, before)
    for thread in threading.enumerate():
        if thread.name == "trivet":
            thread.join(60)
            assert not thread.is_alive()
    assert queue.solve()["number"].exact


def test_pandas_is_optional(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="python3-pandas"):
        queue.solve().to_frame()
    subprocess.run([sys.executable, "-S", "-c", f"import trivet; trivet.Model({QUEUE}).solve()"],
                   check=True)
