# the command runs the same instructions on the same addresses, whatever key a key file holds

needs valgrind
[[ -v RELEASE_COMMAND ]] || build_release_command
mkdir -p target/key-files && cd target/key-files

# Between them, the keys have every kind of character in hex and in base64.
keys=(
    000102030405060708090A0B0C0D0E0F101112131415161718191A1B1C1D1E1F
    FBEFBE1D7FFF2972BB044D96DF2871BA034C95DE2770B9024B94DD266FB8014A
)
raw() { basenc --decode --base16 <<<"$1"; }
hex() { echo "${1,,}"; }
grouped() { sed 's/../0x& /g' <<<"$1"; }
base64_url() { raw "$1" | basenc --base64url | tr -d =; }
env_file() { printf 'PORT=80\r\nexport KEY="%s"\r\n' "$(raw "$1" | base64)" | iconv -t UTF-16; }
# The key comes twice, beside a digest, and the second time over two lines.
several() {
    printf 'SHA256=%064d\ndeclare -x APP_KEY=base64:%s;\nSECRET="%s\n%s"\n' 0 "$(raw "$1" | base64)" "${1::32}" "${1:32}"
}

# same_trace FORM FINDING ARGUMENT...
# Compares every instruction, load and store from the reading of the file `key` on. It stops where
# `encrypt` draws its salt.
same_trace() {
    local i
    for i in 0 1; do
        "$1" "${keys[i]}" >key
        valgrind --tool=lackey --trace-mem=yes --trace-syscalls=yes --log-file=log \
            "$RELEASE_COMMAND" "${@:3}" 2>message || true
        grep -q "$2" message || { cat message && return 1; }
        awk '/sys_open.*\(key\)/ { opened = 1 } opened && /sys_read/ { on = 1 } on && /getrandom/ { exit }
            on && /^[I ][ LSM] /' log >trace$i
    done
    [[ -s trace0 ]] && cmp trace0 trace1 && echo "$1, $3: $(wc -l <trace0) steps agree"
}

# The input is under a third key, so `decrypt` tries every value against its header.
"$RELEASE_COMMAND" keygen -o - | "$RELEASE_COMMAND" encrypt --key - /dev/null >input
for form in raw hex grouped base64_url env_file several; do
    same_trace $form 'wrong key' decrypt --key key input
done
same_trace several 'using the key in APP_KEY' encrypt --key key -o /dev/null /dev/null

echo "planted bug: the same text is not masked when it is read as a Ψ file"
must_fail differ same_trace base64_url 'line 1' psi check key
rm log trace?
