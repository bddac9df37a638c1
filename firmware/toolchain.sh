# shellcheck shell=bash
# Source this for `cortex_m_cargo`, which is cargo for the firmware's processor:
#
#     source firmware/toolchain.sh
#     cortex_m_cargo build --lib --no-default-features
#
# What is missing is installed on first use, in $CH70_CACHE.

CORTEX_M_TARGET=thumbv7em-none-eabihf
CH70_CACHE=${CH70_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/ch70}

# conda_package NAME VERSION [FLAG...] prints the folder of that conda-forge package.
conda_package() {
    local folder=$CH70_CACHE/$1-$2
    if [ ! -e "$folder/.complete" ]; then
        command -v micromamba >/dev/null || return 1
        echo "Installing $1 $2 from conda-forge in $folder" >&2
        rm -rf "$folder"
        micromamba create --yes --quiet --prefix "$folder" -c conda-forge "${@:3}" "$1=$2" >&2 || return 1
        touch "$folder/.complete"
    fi
    echo "$folder"
}

has_cortex_m_target() {
    [ -d "$(rustc --print target-libdir --target "$CORTEX_M_TARGET")" ]
}

# cortex_m_cargo SUBCOMMAND [ARGUMENT...]
# Where rustup can't add the target, `core` is built from its source instead.
cortex_m_cargo() {
    local version sources
    version=$(rustc --version | cut -d' ' -f2)
    if ! has_cortex_m_target && [ ! -e "$CH70_CACHE/rust-src-$version/.complete" ]; then
        rustup target add "$CORTEX_M_TARGET" >/dev/null 2>&1 || true
    fi
    if has_cortex_m_target; then
        cargo "$1" --target "$CORTEX_M_TARGET" "${@:2}"
    elif sources=$(conda_package rust-src "$version" --no-deps); then
        RUSTC_BOOTSTRAP=1 __CARGO_TESTS_ONLY_SRC_ROOT=$sources/lib/rustlib/src/rust/library \
            cargo "$1" -Zbuild-std=core --target "$CORTEX_M_TARGET" "${@:2}"
    else
        echo "Rust has no $CORTEX_M_TARGET target. Run: rustup target add $CORTEX_M_TARGET" >&2
        return 1
    fi
}

# Rust brings LLVM's objcopy, which reads Arm programs on any system.
cortex_m_objcopy() {
    local lib
    lib=$(rustc --print sysroot)/lib
    LD_LIBRARY_PATH=$lib DYLD_LIBRARY_PATH=$lib "$lib/rustlib/$(rustc --print host-tuple)/bin/rust-objcopy" "$@"
}
