#!/bin/sh
# Usage: manylinux.sh ARCHIVE VENV FOLDER. Run it from the top.
# Makes a wheel in FOLDER from the static library, with the tools in VENV. The library is not
# compiled again: Zig links the same code, and the command, against an old glibc, and fails if it needs anything newer.
set -eu
archive=$1 folder=$3 machine=$(uname -m) minor=17 work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PATH="$2/bin:$PATH"

echo '{ global: wg_*; local: *; };' >"$work/exports"
# The archive has its own copy of the compiler's runtime, so Zig need not build one.
python -m ziglang cc -target "$machine-linux-gnu.2.$minor" -shared -s -O2 -rtlib=none \
    -o "$work/libwheeler.so" -Wl,-soname,libwheeler.so.1 -Wl,-z,defs \
    -Wl,--version-script,"$work/exports" \
    -Wl,--whole-archive "$archive" -Wl,--no-whole-archive "$(${CC:-cc} -print-file-name=libgcc_s.so.1)"

# Rust passes two flags that Zig's linker lacks, and names libraries that it would build for itself.
# It goes by the name of a linker to tell how to call it.
cat >"$work/zig-gcc" <<END
#!/bin/sh
for word; do
    shift
    case \$word in
    -lgcc_s) set -- "\$@" "$(${CC:-cc} -print-file-name=libgcc_s.so.1)" ;;
    -fuse-ld=* | -B*) ;;
    *) set -- "\$@" "\$word" ;;
    esac
done
exec python -m ziglang cc -target $machine-linux-gnu.2.$minor -rtlib=none -Wl,--allow-shlib-undefined "\$@"
END
chmod +x "$work/zig-gcc"
cargo rustc --quiet --release --locked --bin wheeler -- -C linker="$work/zig-gcc" -C strip=symbols --emit link="$work/wheeler"
WHEELER_PREBUILT="$work" hatchling build --target wheel --directory "$work"
auditwheel repair --plat "manylinux_2_${minor}_$machine" --only-plat --wheel-dir "$folder" "$work"/*.whl
