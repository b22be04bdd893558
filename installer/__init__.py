"""Builds xlportfolio-setup.exe on Linux: bash .ci/installer DIR [PYTHON_ZIP]"""
