"""Where the Snakefile, its rules and its schemas lie."""

from strandline.sources import PACKAGE

# A wheel carries them inside the package; a clone has them at its top.
HOME = PACKAGE / "bundled" if (PACKAGE / "bundled" / "Snakefile").is_file() else PACKAGE.parents[1]
