"""Linear equations over time steps, written once for pyomo and for the sparse engine."""

from contextlib import suppress

# pyomo answers any `import scipy` by importing scipy.stats, which takes a quarter of our start-up.
# Without this hook it does so only once it uses scipy itself.
with suppress(ImportError, AttributeError):
    from pyomo.common.dependencies import DeferredImportCallbackFinder

    DeferredImportCallbackFinder._callbacks.pop("scipy", None)
