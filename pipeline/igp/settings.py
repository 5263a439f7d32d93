"""Scripts steer cutgeneratingfunctionology by assigning to its module, as in `igp.show_plots_figsize = 40`."""

import sys
import warnings
from types import ModuleType


class _WithoutSettings(ModuleType):
    def __setattr__(self, name: str, value: object) -> None:
        if not (name.startswith("_") or name in self.__all__ or isinstance(value, ModuleType)):
            advice = "; give figsize= to a plot" * ("figsize" in name)
            warnings.warn(f"{self.__name__}.{name} has no effect, since there are no settings{advice}", stacklevel=2)
        super().__setattr__(name, value)


def warn_of_settings(module: str) -> None:
    """Make an assignment to this module give a warning, since nothing here reads a global setting."""
    sys.modules[module].__class__ = _WithoutSettings
