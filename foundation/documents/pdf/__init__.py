"""Rendering, sealing and checking PDFs, without Django and without the network."""

import warnings

# Importing pyHanko warns about a key type that no seal here can have.
warnings.filterwarnings("ignore", message="DSA is deprecated", module="pyhanko")
