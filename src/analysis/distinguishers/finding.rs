//! What an experiment found.

use alloc::vec::Vec;
use core::fmt;

/// A kind of experiment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Test {
    /// Do the output differences of pairs with one input difference span less than the block?
    Rank,
    /// Does an output byte sum to zero as one byte of the input takes all its values?
    OneByteIntegral,
    /// The same for two bytes of the input.
    TwoByteIntegral,
    /// After a one-byte difference, has a word of the output difference too many or too few zero bytes?
    ZeroBytes,
    /// Do two encryptions and a decryption meet the linear relation that three rounds always meet?
    /// For one or two rounds it checks a simpler relation, with no decryption.
    ThreeQueries,
    /// With one guessed byte, does the input of an S-box of the Ψ before the last F sum to zero as one
    /// byte of the plaintext takes all its values?
    KeyedIntegral,
}

impl Test {
    /// Every test.
    pub const ALL: &[Self] = &[
        Self::Rank,
        Self::OneByteIntegral,
        Self::TwoByteIntegral,
        Self::ZeroBytes,
        Self::ThreeQueries,
        Self::KeyedIntegral,
    ];
}

/// A way to tell the cipher from an ideal one, which was run and worked.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distinguisher {
    /// The kind of experiment.
    pub test: Test,
    /// The cipher's number of rounds.
    pub rounds: usize,
    /// The chosen texts that this finding rests on.
    pub texts: u64,
    /// An ideal cipher gives so strong a finding, in any test of a whole search, with a chance of at
    /// most 2 to this power. It is often too small for an `f64` to hold as a plain number.
    pub false_alarm_log2: f64,
    /// Where the plaintexts differ.
    pub places: Vec<Place>,
    /// Blocks whose sums are the differences between plaintexts that were compared.
    pub differences: Vec<Vec<u8>>,
    /// What the outputs showed.
    pub evidence: Evidence,
}

/// Where plaintexts differ. Bytes count from 0 in their half.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// This byte of L.
    Left(usize),
    /// This byte of R.
    Right(usize),
    /// This byte of both halves alike, which leaves L + R unchanged.
    Both(usize),
    /// Both halves alike, by differences that do not reach the nonlinear terms of ψ. The kernel of A
    /// consists of such differences.
    Kernel,
}

/// Half a block of output, with the last Ψ undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Half {
    /// L.
    Left,
    /// R.
    Right,
    /// L + R, which the last F read.
    Sum,
}

impl Half {
    pub(super) const ALL: [Self; 3] = [Self::Left, Self::Right, Self::Sum];
}

/// What the outputs showed. Bytes and words count from 0 in their half.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// The output differences span too little.
    Rank {
        /// Their rank over GF(2).
        rank: usize,
        /// The bits in a block, which is the rank for an ideal cipher.
        bits: usize,
        /// How many differences there were.
        pairs: usize,
    },
    /// Some bytes summed to zero over every set of texts.
    ZeroSums {
        /// Those bytes.
        bytes: Vec<(Half, usize)>,
        /// How many sets there were.
        sets: usize,
    },
    /// One word of the output difference had too many or too few zero bytes.
    ZeroBytes {
        /// The half that holds the word.
        half: Half,
        /// The word.
        word: usize,
        /// The pairs of texts that were compared.
        pairs: u64,
        /// The zero bytes in that word of their differences.
        counted: u64,
        /// The mean of that count for an ideal cipher.
        expected: u64,
    },
    /// The texts of every trial met a linear relation.
    Relation {
        /// The bits that the relation fixes. An ideal cipher meets it once in 2^bits trials.
        bits: usize,
        /// How many trials there were.
        trials: usize,
    },
    /// With a guessed byte added, eight bits of L + R undid an S-box of Ψ to values that summed to zero
    /// over every set of texts. The first place fills a set, and the second tells the sets apart.
    GuessedZeroSums {
        /// The bytes of L + R that were read.
        bytes: Vec<usize>,
        /// How many sums were zero, each with a guess of its own.
        sums: usize,
        /// How many sets there were.
        sets: usize,
    },
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Rank => "rank",
            Self::OneByteIntegral => "one-byte integral",
            Self::TwoByteIntegral => "two-byte integral",
            Self::ZeroBytes => "zero bytes",
            Self::ThreeQueries => "three queries",
            Self::KeyedIntegral => "keyed integral",
        })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Left(byte) => write!(f, "byte {byte} of L"),
            Self::Right(byte) => write!(f, "byte {byte} of R"),
            Self::Both(byte) => write!(f, "byte {byte} of both halves"),
            Self::Kernel => f.write_str("a kernel direction of both halves"),
        }
    }
}

impl fmt::Display for Half {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Left => "L",
            Self::Right => "R",
            Self::Sum => "L + R",
        })
    }
}

impl fmt::Display for Evidence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Rank { rank, bits, pairs } => {
                write!(f, "{pairs} output differences have rank {rank} of {bits}")
            }
            Self::ZeroSums { ref bytes, sets } => {
                let mut separator = "";
                for run in bytes.chunk_by(|a, b| a.0 == b.0) {
                    let plural = if run.len() == 1 { "" } else { "s" };
                    write!(f, "{separator}{} byte{plural} of {}", run.len(), run[0].0)?;
                    separator = ", ";
                }
                write!(f, " summed to zero in all {sets} sets")
            }
            Self::ZeroBytes {
                half,
                word,
                pairs,
                counted,
                expected,
            } => {
                let excess = counted.abs_diff(expected) as f64;
                let percent = 100.0 * excess / expected as f64;
                let deviations = excess / (expected - expected / 256).isqrt() as f64;
                let way = if counted > expected { "many" } else { "few" };
                write!(
                    f,
                    "word {word} of {half} has {percent:.2}% too {way} zero bytes in {pairs} pairs \
                     ({deviations:.1} standard deviations)"
                )
            }
            Self::Relation { bits, trials } => {
                write!(
                    f,
                    "a linear relation on {bits} bits held in all {trials} trials"
                )
            }
            Self::GuessedZeroSums { sums, sets, .. } => {
                let plural = if sums == 1 { "" } else { "s" };
                write!(
                    f,
                    "with one guessed byte each, {sums} byte{plural} worked back from L + R summed to zero \
                     in all {sets} sets"
                )
            }
        }
    }
}
