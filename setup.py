"""Build the C extension. The rest of the package's metadata is in pyproject.toml.

The build options depend on the interpreter and the compiler, so they need code.
"""

import re
import sysconfig
from glob import glob
from pathlib import Path

import numpy
from setuptools import Extension, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext

# The limited API lets one wheel serve Python 3.11 and later. Free-threaded Python does
# not support that API, so each of its versions needs a separate wheel.
LIMITED_API = not sysconfig.get_config_var("Py_GIL_DISABLED")

# With MSVC, pyconfig.h also uses this macro to choose the Python library to link with.
API = ("Py_LIMITED_API", "0x030b0000") if LIMITED_API else ("Py_GIL_DISABLED", "1")

GNU_FLAGS = ["-O3", "-fno-math-errno", "-fno-trapping-math"]
MSVC_FLAGS = ["/O2", "/std:c11", "/fp:precise"]

# GCC and clang read each file's instruction set from its source. MSVC needs a
# command-line flag for each file instead.
MSVC_X64_FLAGS = {"avx2.c": ["/arch:AVX2"], "avx512.c": ["/arch:AVX512"]}


class Wheel(bdist_wheel):
    def finalize_options(self) -> None:
        if not LIMITED_API:
            self.py_limited_api = False  # This overrides the value in setup.cfg.
        super().finalize_options()


class Build(build_ext):
    def get_ext_filename(self, fullname: str) -> str:
        # Python 3.15 adds the platform to the ".abi3" suffix. Remove the platform,
        # because older versions of Python would not find a file with that name.
        return re.sub(r"\.abi3-[^./]+", ".abi3", super().get_ext_filename(fullname))

    def build_extension(self, ext: Extension) -> None:
        is_msvc = self.compiler.compiler_type == "msvc"
        ext.extra_compile_args = MSVC_FLAGS if is_msvc else GNU_FLAGS
        if is_msvc and self.plat_name == "win-amd64":
            # setuptools has no per-file flags, so compile the files one at a time.
            compile_all = self.compiler.compile

            def compile_each(sources: list[str], **options: list[str]) -> list[str]:
                objects = []
                for source in sources:
                    own = MSVC_X64_FLAGS.get(Path(source).name, [])
                    options["extra_postargs"] = MSVC_FLAGS + own
                    objects += compile_all([source], **options)
                return objects

            self.compiler.compile = compile_each
        super().build_extension(ext)


kernels = Extension(
    "polyclasses._kernels._compiled",
    sources=[
        f"polyclasses/_kernels/{name}.c"
        for name in ("_compiled", "baseline", "avx2", "avx512")
    ],
    include_dirs=[numpy.get_include()],
    depends=sorted(glob("polyclasses/_kernels/*.h")),
    define_macros=[API],
    py_limited_api=LIMITED_API,
    # If the build fails, the package is still installed, and uses its NumPy kernels.
    optional=True,
)

setup(ext_modules=[kernels], cmdclass={"bdist_wheel": Wheel, "build_ext": Build})
