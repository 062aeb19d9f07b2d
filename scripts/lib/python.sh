# shellcheck shell=bash
# The Python packages of the linters and of perf_tests/, in an environment of their own.
# shellcheck disable=SC2154  # cache comes from common.sh

python_tools=$cache/python/bin
python_packages=(ruff==0.8.4 mypy==1.14.1 matplotlib==3.9.4 polars==2.2.0 duckdb==2.0.1 numpy==2.4.6 pyarrow==26.0.1)

install_python_packages() {
  say "installing ${python_packages[*]}"
  quietly python3 -m venv "$cache/python"
  quietly "$python_tools/pip" install "${python_packages[@]}"
}

prepare_python() {
  ! is_debian_12 || apt_install python3-venv
  once "$cache/python/.$(cksum <<<"${python_packages[*]}" | cut -d' ' -f1)" install_python_packages
}
