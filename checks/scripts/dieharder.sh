# statistical tests of the keystream, which 2 rounds must fail (over an hour)

needs dieharder
cargo build --locked --quiet --release --example keystream
keystream=target/release/examples/keystream
echo "planted bug: only 2 rounds"
$keystream 2 nonce | dieharder -g 200 -d diehard_birthdays | grep FAILED
for order in counter nonce; do
    $keystream 16 $order | dieharder -g 200 -a | tee target/dieharder.log
    grep -q PASSED target/dieharder.log
    if grep -q FAILED target/dieharder.log; then exit 1; fi
done
