"""Program to solution. The only package that imports OR-Tools.

Every use of the solver passes through here first, so this is the one place that explains a failure to load it.
"""

try:
    from ortools.math_opt.core.python import solver  # noqa: F401
except (ImportError, OSError) as error:  # on Windows OR-Tools loads its DLLs through ctypes, which raises OSError
    raise ImportError(
        "the solver, OR-Tools, can't be loaded. On Windows it needs the latest Microsoft Visual C++ Redistributable: "
        "install that from aka.ms/vs/17/release/vc_redist.x64.exe and start Fibreplan again. "
        f"Otherwise, install Fibreplan afresh. The system said: {error}",
        name="ortools",
    ) from None
