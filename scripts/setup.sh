# shellcheck shell=bash
# Sourced by the other scripts, from the top of the project: installs whatever is missing.

# Installs those of the Debian packages given that are not installed yet.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. If the build fails, install the like of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        if [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
            missing+=("$package")
        fi
    done
    ((${#missing[@]} > 0)) || return 0
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}" >&2
    # One dead source in the machine's list fails the update, though the packages can be had.
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends \
        -o DPkg::Lock::Timeout=300 "${missing[@]}" >&2
}

has_rust() {
    local version
    version=$(rustc --version 2>/dev/null | cut -d ' ' -f 2) || return 1
    [[ -n $version ]] && printf '%s\n' "$1" "$version" | sort --check=quiet --version-sort
}

# Debian's own Rust is too old, so a missing or old one comes from rustup.
install_rust() {
    local needed
    needed=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    has_rust "$needed" && return
    PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
    has_rust "$needed" && return
    if command -v rustup >/dev/null; then
        rustup toolchain install "$needed" --no-self-update
        export RUSTUP_TOOLCHAIN=$needed
    else
        install_packages ca-certificates curl
        curl --proto '=https' --fail --silent --show-error https://sh.rustup.rs |
            RUSTUP_INIT_SKIP_PATH_CHECK=yes sh -s -- -y --no-modify-path --default-toolchain "$needed"
    fi
}

install_build_tools() {
    install_packages build-essential pkg-config libasound2-dev
    install_rust
}

# The window loads these when it opens, so the build doesn't miss them.
install_window_libraries() {
    install_packages libgl1 libegl1 libgl1-mesa-dri libxkbcommon0 libxkbcommon-x11-0 \
        libx11-xcb1 libxcursor1 libxi6 libxrandr2 libwayland-client0 libwayland-egl1
}

# A sound server to loop the output back, and outside programs to check our signals against.
install_test_tools() {
    install_packages pulseaudio pulseaudio-utils libasound2-plugins minimodem sox flite curl jq stm32flash
}
