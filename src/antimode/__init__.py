"""Is this peak, flat or streak real? How many modes has a sample, and where to cut it?

Start with `find_modes`, `analyze_signal` or `analyze_runs`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

# Names load on first use, which keeps `import antimode` and `--help` instant.
_MODULES = {
    "base.errors": ["InputError", "InputTypeError"],
    "examples": ["load_example"],
    "features.bootstrap": ["flat_bootstrap_test", "peak_bootstrap_test"],
    "features.flats": ["Flat", "find_flats"],
    "features.heights": ["HeightResult"],
    "features.peaks": ["Peak", "find_peaks"],
    "features.permutation": ["run_height_test"],
    "features.signal": ["SignalAnalysis", "analyze_signal"],
    "features.tested": ["TestedFlat", "TestedPeak"],
    "modes.analysis": ["ModeAnalysis", "find_modes"],
    "modes.gaps": ["Gap", "Mode"],
    "modes.screening": ["Screening", "screen"],
    "modes.verdict": ["ModalityResult", "modality_test"],
    "runs.analysis": ["RunsAnalysis", "analyze_runs"],
    "runs.counts": ["RunCountResult", "run_count_test"],
    "runs.laws": ["RunLaw"],
    "runs.longest": ["LongestRunResult", "longest_run_test"],
    "runs.markov": ["MarkovChain"],
    "runs.phases": ["WallisMooreResult", "up_down_test", "wallis_moore_test"],
    "runs.symbols": ["cumulative_signs", "signed_differences"],
    "runs.two_samples": ["wald_wolfowitz_test"],
    "spacing.analysis": ["SpacingAnalysis", "SpacingFeatures", "analyze_spacing"],
    "spacing.piles": ["Pile"],
    "spacing.signals": ["interval_spacing", "lowpass_spacing"],
    "spacing.tracking": ["FeatureTrack", "track_features"],
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names}
__all__ = sorted(_HOMES)

if TYPE_CHECKING:
    from .base.errors import InputError as InputError
    from .base.errors import InputTypeError as InputTypeError
    from .examples import load_example as load_example
    from .features.bootstrap import flat_bootstrap_test as flat_bootstrap_test
    from .features.bootstrap import peak_bootstrap_test as peak_bootstrap_test
    from .features.flats import Flat as Flat
    from .features.flats import find_flats as find_flats
    from .features.heights import HeightResult as HeightResult
    from .features.peaks import Peak as Peak
    from .features.peaks import find_peaks as find_peaks
    from .features.permutation import run_height_test as run_height_test
    from .features.signal import SignalAnalysis as SignalAnalysis
    from .features.signal import analyze_signal as analyze_signal
    from .features.tested import TestedFlat as TestedFlat
    from .features.tested import TestedPeak as TestedPeak
    from .modes.analysis import ModeAnalysis as ModeAnalysis
    from .modes.analysis import find_modes as find_modes
    from .modes.gaps import Gap as Gap
    from .modes.gaps import Mode as Mode
    from .modes.screening import Screening as Screening
    from .modes.screening import screen as screen
    from .modes.verdict import ModalityResult as ModalityResult
    from .modes.verdict import modality_test as modality_test
    from .runs.analysis import RunsAnalysis as RunsAnalysis
    from .runs.analysis import analyze_runs as analyze_runs
    from .runs.counts import RunCountResult as RunCountResult
    from .runs.counts import run_count_test as run_count_test
    from .runs.laws import RunLaw as RunLaw
    from .runs.longest import LongestRunResult as LongestRunResult
    from .runs.longest import longest_run_test as longest_run_test
    from .runs.markov import MarkovChain as MarkovChain
    from .runs.phases import WallisMooreResult as WallisMooreResult
    from .runs.phases import up_down_test as up_down_test
    from .runs.phases import wallis_moore_test as wallis_moore_test
    from .runs.symbols import cumulative_signs as cumulative_signs
    from .runs.symbols import signed_differences as signed_differences
    from .runs.two_samples import wald_wolfowitz_test as wald_wolfowitz_test
    from .spacing.analysis import SpacingAnalysis as SpacingAnalysis
    from .spacing.analysis import SpacingFeatures as SpacingFeatures
    from .spacing.analysis import analyze_spacing as analyze_spacing
    from .spacing.piles import Pile as Pile
    from .spacing.signals import interval_spacing as interval_spacing
    from .spacing.signals import lowpass_spacing as lowpass_spacing
    from .spacing.tracking import FeatureTrack as FeatureTrack
    from .spacing.tracking import track_features as track_features
else:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'antimode' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
        return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
