# What the checks of generated code need. They source this from the root of the repository.

# Installs those of these Debian packages that are missing.
need_packages() {
    if ! dpkg -s "$@" >/dev/null 2>&1; then
        local sudo
        sudo=$([ "$(id -u)" = 0 ] || echo sudo)
        $sudo apt-get update -q
        $sudo apt-get install -qy --no-install-recommends "$@"
    fi
}

# Puts a Python with these packages first on the path.
need_python() {
    [ -x target/python-generated/bin/pip ] || python3 -m venv target/python-generated
    target/python-generated/bin/pip install --quiet --disable-pip-version-check "$@"
    PATH=$PWD/target/python-generated/bin:$PATH
}
