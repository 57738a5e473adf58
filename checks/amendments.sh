# The assertions of the releases' tests that no longer hold, each with the reason. Only that assertion is
# changed, so the rest of its test still runs. scripts/compatibility.sh reads this in a copy of `$release`.

# amend RELEASES FILE SED_SCRIPT
amend() { [[ $1 != *$release* ]] || plant "$2" "$3"; }
all="3fd22f0 134ef7e f6af4e1"

# The guard against a hang is too short for today's `analyze` on a slow, busy CPU.
amend "3fd22f0 134ef7e" tests/cli/support.rs 's/from_secs(120)/from_secs(600)/'

## What was refused, and now works

# `bench` takes messages of any size, unless a mode on whole blocks is asked for.
amend "3fd22f0 134ef7e" tests/cli/bench.rs 's/"bench", "--size", "1500"/&, "--mode", "ecb-encrypt"/'
# A key may go to a pipe.
amend 3fd22f0 tests/cli/keys.rs '/"keygen", "-o", "-"/{n;s/2)/0);/;n;d}'
# A key may be a line of a .env file.
amend 134ef7e tests/cli/keys.rs '/"iv={digits}"/d; s/"key: found 128 hex digits"/"key: lines 1 and 2 each hold a key"/'
# A key file may have 1 MiB.
amend "$all" tests/cli/keys.rs 's/digits.repeat(65)/digits.repeat(16385)/; s/is 4 KiB/is 1 MiB/'
# There are vectors for more modes.
amend "3fd22f0 134ef7e" tests/cli/vectors.rs \
    's/checked_in.remove("README.md");/& let mut generated = generated; generated.retain(|name, _| checked_in.contains_key(name));/'
# The JSON files name their source, and GCM's has more cases. The release's own copies are still checked.
amend 3fd22f0 tests/cli/vectors.rs 's/bytes == checked_in\[&name\]/& || name == "cmac.json" || name == "gcm.json"/'

# Samples find a collision in these maps, which were too large for a verdict.
amend "$all" tests/maths/splitting.rs 's/(true, None)/(true, Some(false))/'
amend "$all" tests/maths/splitting.rs \
    's/\.check(),$/.check().map(|verdict| verdict.is_permutation()),/; s/Err(Limit::TotalPoints.into())/Ok(false)/
     s/\.check(), Err(Limit::Operations.into())/.check().map(|verdict| verdict.is_permutation()), Ok(false)/'
amend "134ef7e f6af4e1" tests/maths/expressions.rs 's/verdict(tied), Err(Error::TooLarge(_)/& | Error::Refuted(_)/'
# The same. A permutation of that size takes its place, and is still refused.
amend "$all" tests/maths/splitting.rs '/fn a_larger_group_is_refused/{n;c\
    let g = ["(x1+x4^3)", "(x2+(x1+x4^3)^3)", "(x3+(x2+(x1+x4^3)^3)^3)", "x4+(x3+(x2+(x1+x4^3)^3)^3)^3"].map(String::from);
}'
# The same in the command.
amend "$all" tests/cli/psi.rs '/"psi", "check", "tied"/{N;N;N;s/\n.*/.exits(1).prints("Collision");/}'

## Corrected results

# `analyze` counts Ψ's own S-boxes, so the default Ψ is better than the linear one, and the proof is stronger.
amend 134ef7e tests/cli/analyze.rs 's/"beside_linear_psi"\], "mixed"/"beside_linear_psi"], "better"/'
amend 134ef7e tests/cli/analyze.rs 's/warning: the proof needs 18 rounds/trails are bounded from 9 rounds on/'
# Three queries break a round more.
amend 134ef7e tests/cli/analyze.rs 's/Ψ, 2 rounds are broken/Ψ, 3 rounds are broken/; s/With 3 rounds the/With 4 rounds the/'
# There are six tests, and the keyed integral breaks four rounds.
amend 134ef7e tests/cli/analyze.rs \
    's/(report\["rounds_distinguished"\], 3/(report["rounds_distinguished"], 4/; s/found.len(), 12/found.len(), 19/; s/<= Some(3)/<= Some(4)/'
amend f6af4e1 tests/cli/analyze.rs 's/found.len(), 15/found.len(), 19/; s/(1..=3).contains/(1..=4).contains/; s/own, \[3, /own, [4, /'
# Longer impossible differentials and zero correlations are found.
amend f6af4e1 tests/cli/analyze.rs 's/\[4, 5, 4, 6, 7\]/[4, 6, 6, 6, 7]/'
amend f6af4e1 tests/analysis/bytes.rs 's/^        (5, 4)$/        (5, 5)/; s/dense_psi(8), (3, 3)/dense_psi(8), (4, 4)/'
# The summary counts S-boxes over 6 rounds for every Ψ.
amend f6af4e1 tests/cli/analyze.rs \
    's/in 16 rounds 57 46 48/in 6 rounds 18 16 16/; s/24% in active S-boxes over 16/13% in active S-boxes over 6/'
# No report says "looks random", and active S-boxes are counted for any Ψ.
amend 3fd22f0 tests/cli/analyze.rs 's/prints("looks random")/prints("bias found")/; s/!run.text().contains("active")/run.text().contains("active")/'

## Memory

# A Ψ's tables are built as it is read, within a cap of 512 MiB.
amend 134ef7e tests/allocation.rs 's/bytes <= 25 \* text.len() + tables + (64 << 10)/bytes <= 512 << 20/'
amend 134ef7e tests/allocation.rs 's/allocated.bytes_current >= 2 << 16/allocated.bytes_current == 0/'
# It takes the file's public header for a copy of the round keys.
amend 3fd22f0 tests/cli/process_memory.rs '/assert!(!holds(&memory, &file\[44..76\]));/d'
# It takes constants of the program for round keys.
amend 134ef7e tests/cli/process_memory.rs 's/assert_eq!(&derived & &random_words(&first.at_end), HashSet::new());/\
    let program = fs::read(env!("CARGO_BIN_EXE_lai-massey")).unwrap();\
    assert!((\&derived \& \&random_words(\&first.at_end)).iter().all(|word| program.windows(8).any(|at| at == word)));/'
