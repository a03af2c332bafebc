"""Starting, compiling, caching, threads, limits and terminals."""

import io
import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from joblib import parallel_config

import antimode as am
from antimode.base import caching
from antimode.base.compiling import kernel
from antimode.base.threads import in_order, worker_count
from antimode.base.wording import for_stream
from antimode.runs import absorption

WAVE = np.round(10 * np.sin(np.arange(60) ** 1.3))


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        capture_output=True,
        text=True,
        env=os.environ | environment,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()[-1]


def test_import_and_help_load_nothing_heavy():
    code = """
import sys, antimode.cli.app as cli
cli.app(["modes", "--help"], standalone_mode=False)
print(sorted({"numba", "numpy", "pandas", "matplotlib"} & set(sys.modules)))"""
    assert python(code) == "[]"


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_it_works_after_a_fork():
    code = """
import multiprocessing, numpy as np, antimode as am
x = np.random.default_rng(0).normal(np.repeat([0, 4], 2000))
def work(_):
    return am.find_modes(x, rng=1, workers=2).spacing.to_dict()
first = work(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(work, range(2)) == [first, first])"""
    assert python(code) == "True"


def test_it_works_from_several_threads(faithful):
    def work(_):
        found = am.find_modes(faithful["waiting"], rng=1)
        return found.to_dict(), found.spacing.to_dict()

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(work, range(6))) == [work(0)] * 6


def test_a_small_sample_loads_only_what_it_needs(command):
    arguments = ["modes", "--example", "faithful", "-c", "eruptions", "--no-spacing"]
    assert command(*arguments).code == 0  # which fills the cache
    code = f"""
import sys, antimode.cli.app as cli
cli.app({arguments}, standalone_mode=False)
heavy = "joblib matplotlib numba.np.linalg scipy.ndimage scipy.special scipy.stats"
print(sorted(set(heavy.split()) & set(sys.modules)))"""
    assert python(code) == "[]"


def add_one(x):
    return x + 1


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    return tmp_path


def is_loaded_from_the_cache(argument=1):
    compiled = kernel(add_one)
    assert compiled(argument) == argument + 1
    return bool(compiled.stats.cache_hits)


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[:-50], lambda data: data[:200] + bytes(99) + data[299:]],
)
def test_a_damaged_cache_is_compiled_again_and_mended(cache, ending, damage):
    assert not is_loaded_from_the_cache()
    [path] = cache.rglob(f"*.{ending}")
    path.write_bytes(damage(path.read_bytes()))
    assert [is_loaded_from_the_cache() for _ in range(2)] == [False, True]


def test_it_works_without_a_cache_folder(monkeypatch):
    # What numba is left with when nothing is writable.
    monkeypatch.setattr("numba.core.caching.CacheImpl._locator_classes", [])
    assert [is_loaded_from_the_cache() for _ in range(2)] == [False, False]


def change_a_constructor(monkeypatch):
    monkeypatch.setattr(caching._SealedFiles, "__init__", lambda self, other: None)


def change_a_method(name):
    return lambda monkeypatch: monkeypatch.setattr(caching._SealedFiles, name, lambda self: None)


def lose_a_method(monkeypatch):
    monkeypatch.setattr(caching, "IndexDataCacheFile", object)


def lose_a_class(monkeypatch):
    monkeypatch.delitem(sys.modules, "antimode.base.caching")
    monkeypatch.setitem(sys.modules, "numba.core.caching", None)


@pytest.mark.parametrize(
    "change", [change_a_constructor, change_a_method("load"), lose_a_method, lose_a_class]
)
def test_numbas_own_cache_takes_over_if_its_private_classes_change(change, cache, monkeypatch):
    change(monkeypatch)
    assert [is_loaded_from_the_cache() for _ in range(2)] == [False, True]


def test_a_kernel_runs_if_only_the_saving_has_changed(cache, monkeypatch):
    change_a_method("save")(monkeypatch)
    assert not is_loaded_from_the_cache() and len(list(cache.rglob("*.nbc"))) == 1


def test_a_full_disk_only_costs_the_cache(cache, monkeypatch):
    def replace(source, target, rename=os.replace):
        if target.endswith("nbc"):
            raise OSError(28, "No space left on device")
        rename(source, target)

    is_loaded_from_the_cache(1)
    next(cache.rglob("*.nbi")).unlink()
    monkeypatch.setattr(os, "replace", replace)
    # The new index names the file that still holds the code for integers.
    assert [is_loaded_from_the_cache(1.5) for _ in range(2)] == [False, False]


def test_kernels_give_the_same_answers_as_plain_python():
    code = """
import numpy as np, antimode as am
x, few = am.load_example("faithful")["waiting"][:70], dict(n_resamples=19, rng=0)
walk = np.cumsum(np.sin(np.arange(1200) ** 2))
spacing = am.analyze_spacing(x, n_permutations=19, min_length=5, **few).to_frame()
print([
    round(am.find_modes(x, **few).statistic, 2),
    spacing.select_dtypes("number").sum().round(6).tolist(),
    am.flat_bootstrap_test(walk, 0, 1100, **few).null_range,
    am.up_down_test(x, **few).pvalue,
    am.MarkovChain.fit("aabab").sample(9, rng=0).tolist(),
])"""
    code = f"import antimode.features.walks as w; w.BLOCKS = 64\n{code}"
    assert python(code, NUMBA_DISABLE_JIT="1", PYTHONWARNINGS="error::RuntimeWarning") == python(
        code
    )


@pytest.mark.parametrize(("jobs", "is_alone"), [(1, True), (2, False)])
def test_a_screening_takes_its_threads_from_joblib(jobs, is_alone, faithful, monkeypatch):
    from antimode.modes import screening

    seen, judge = set(), screening.analyze_job
    monkeypatch.setattr(
        screening, "analyze_job", lambda *given: seen.add(threading.get_ident()) or judge(*given)
    )
    with parallel_config(n_jobs=jobs):
        am.screen(faithful, n_resamples=19)
        assert (worker_count(None), worker_count(3)) == (jobs, 3)
    assert (seen == {threading.get_ident()}) == is_alone


def test_threads_do_not_queue_all_the_work():
    results = in_order(abs, range(10**12), 2, np.inf)
    assert [next(results) for _ in range(50)] == list(range(50))


def test_a_long_law_returns_to_python_often_enough_to_see_ctrl_c(monkeypatch):
    chain = am.MarkovChain([[0, 1, 0], [0, 0.5, 0.5], [1, 0, 0]])
    whole = chain.longest_run(500).sf([1, 7, 40])
    monkeypatch.setattr(absorption, "SLICE", 99)
    assert np.array_equal(chain.longest_run(500).sf([1, 7, 40]), whole)

    def interrupt(*given, advance=absorption._advance):
        assert not advance(*given)[0] and given[-2][1] == 99 // 4
        raise KeyboardInterrupt

    monkeypatch.setattr(absorption, "_advance", interrupt)
    with pytest.raises(KeyboardInterrupt):
        am.MarkovChain([[0, 1], [1, 0]]).longest_run(5 * 10**7, initial=0).sf(1)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda n: am.find_modes(WAVE, n_resamples=n),
        lambda n: am.modality_test(WAVE, n_resamples=n),
        lambda n: am.screen({"a": WAVE}, n_resamples=n),
        lambda n: am.screen({"a": WAVE}, alpha=1 / n),
        lambda n: am.analyze_spacing(WAVE, n_permutations=n),
        lambda n: am.track_features(WAVE, n_resamples=n),
        lambda n: am.analyze_signal(WAVE, n_surrogates=n),
        lambda n: am.run_height_test(WAVE, 0, 9, n_resamples=n),
        lambda n: am.flat_bootstrap_test(WAVE, 0, 9, n_resamples=n),
        lambda n: am.up_down_test(WAVE, n_resamples=n),
        lambda n: am.wald_wolfowitz_test(WAVE, WAVE, n_resamples=n),
    ],
)
def test_too_many_resamples_are_refused(attempt):
    with pytest.raises(am.InputError, match="10,000,000"):
        attempt(10**9)


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("utf-8", "Größe ≤ 5 µm – Łódź 長"),
        ("cp1252", "Größe <= 5 µm – Lódz \\u9577"),
        ("ascii", "Grosse <= 5 um - Lodz \\u9577"),
    ],
)
def test_stand_ins(encoding, expected):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    assert for_stream("Größe ≤ 5 µm – Łódź 長", stream) == expected


def test_results_print_on_a_windows_code_page(faithful, command, monkeypatch):
    table = faithful.rename(columns={"waiting": "Größe"})
    streams = [io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True) for _ in range(2)]
    monkeypatch.setattr(sys, "stdout", streams[0])
    monkeypatch.setattr(sys, "stderr", streams[1])
    print(am.screen(table, rng=0), am.find_modes(table["Größe"]), am.up_down_test(table["Größe"]))
    content = table.to_csv(index=False).encode()
    assert [command("modes", "-", "-c", name, stdin=content).code for name in ("2", "≤")] == [0, 2]
    out, err = (stream.buffer.getvalue().decode("cp1252") for stream in streams)
    assert "(q <= 0.05): eruptions and Größe" in out and "Größe: There are 2 modes" in out
    assert "\\" not in out + err and "'<='; the columns are 'eruptions' and 'Größe'" in err
