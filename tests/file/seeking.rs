//! Reading part of a file.

use std::{
    cell::Cell,
    io::{self, Cursor, Read, Seek, SeekFrom},
};

use lai_massey::file::{Decryptor, Error};

use crate::{CHUNK, FRAME, HEADER, KEY, awkward::Awkward, encrypt, sample};

/// Up to `len` bytes.
fn read_some(input: impl Read, len: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(len as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

#[test]
fn seeking_and_reading_agree_with_a_cursor() {
    let mut random = fastrand::Rng::with_seed(1);
    for len in [0, 1, CHUNK - 1, CHUNK, CHUNK + 1, 3 * CHUNK, 3 * CHUNK + 5] {
        let plaintext = sample(len);
        let file = encrypt(&plaintext);
        for run in 0..20 {
            // The file need not start where the input does.
            let start = [0, 1, FRAME + 7][run % 3];
            let mut input = Cursor::new([&vec![0; start], &file[..]].concat());
            input.set_position(start as u64);
            let mut ours = Decryptor::new(&KEY, Awkward::new(input)).unwrap();
            let mut model = Cursor::new(&plaintext);
            for _ in 0..run {
                let step = match random.u8(..10) {
                    0 => [i64::MIN, i64::MAX, 1 << 48, -1][random.usize(..4)],
                    1..4 => random.i64(-6..=6),
                    _ => random.i64(-4..=4) * CHUNK as i64 + random.i64(-1..=1),
                };
                let target = match random.u8(..3) {
                    0 => SeekFrom::Start(step as u64),
                    1 => SeekFrom::Current(step),
                    _ => SeekFrom::End(step),
                };
                let [actual, expected] = [ours.seek(target), model.seek(target)]
                    .map(|outcome| outcome.map_err(|error| error.kind()));
                assert_eq!(actual, expected, "{len} {target:?}");
                let wanted = [0, 0, 1, 3, CHUNK][random.usize(..5)];
                let expected = read_some(&mut model, wanted).unwrap();
                assert!(
                    read_some(&mut ours, wanted).unwrap() == expected,
                    "{len} {target:?}"
                );
                assert_eq!(ours.stream_position().unwrap(), model.position());
            }
            let mut rest = Vec::new();
            ours.copy_to(&mut rest, 1 + run % 2).unwrap();
            assert!(rest == read_some(model, len).unwrap(), "{len} {run}");
        }
    }
}

/// Counts the bytes that are read.
struct Counted<'a>(Cursor<Vec<u8>>, &'a Cell<usize>);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(buffer)?;
        self.1.set(self.1.get() + len);
        Ok(len)
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.0.seek(target)
    }
}

#[test]
fn only_the_chunks_that_are_needed_are_read() {
    let (file, count) = (encrypt(&sample(9 * CHUNK + 5)), Cell::new(0));
    let mut decryptor = Decryptor::new(&KEY, Counted(Cursor::new(file), &count)).unwrap();
    assert_eq!(count.take(), HEADER);
    let chunk = CHUNK as u64;
    for (target, len, cost) in [
        (SeekFrom::Start(7 * chunk), 0, 0),
        (SeekFrom::Start(4 * chunk + 9), 1024, FRAME),
        (SeekFrom::Start(4 * chunk), CHUNK, 0),
        (SeekFrom::Current(-1), 1, 0),
        (SeekFrom::Start(2 * chunk - 1), 2, 2 * FRAME),
        (SeekFrom::End(-2), 2, 8 + 5 + 16),
        (SeekFrom::Start(0), 1, FRAME),
        (SeekFrom::End(0), 1, 0),
        (SeekFrom::Start(99 * chunk), 1, 0),
    ] {
        decryptor.seek(target).unwrap();
        read_some(&mut decryptor, len).unwrap();
        assert_eq!(count.take(), cost, "{target:?}");
    }
}

/// The error of seeking to `target` and reading a byte.
fn fault_at(file: &[u8], target: SeekFrom) -> Error {
    let mut decryptor = Decryptor::new(&KEY, Cursor::new(file)).unwrap();
    let outcome = decryptor
        .seek(target)
        .and_then(|_| decryptor.read(&mut [0]));
    outcome.unwrap_err().downcast().unwrap()
}

#[test]
fn no_seek_takes_a_cut_file_for_a_shorter_one() {
    let good = encrypt(&sample(2 * CHUNK + 30));
    // Every length near the start of a chunk, including those that a whole file could have.
    let lens = (0..3).flat_map(|chunk| (0..30).map(move |extra| HEADER + chunk * FRAME + extra));
    for len in lens.chain([HEADER + FRAME - 1, good.len() - 1]) {
        let first_lost = ((len - HEADER) / FRAME * CHUNK) as u64;
        let starts = [first_lost, 9 * CHUNK as u64, u64::MAX].map(SeekFrom::Start);
        for target in starts.into_iter().chain([0, -1, 1].map(SeekFrom::End)) {
            let fault = fault_at(&good[..len], target);
            let is_right = matches!(fault, Error::Truncated { len: found } if found == len as u64);
            assert!(is_right, "{len} {target:?}: {fault}");
        }
    }
}

#[test]
fn a_seek_authenticates_what_it_relies_on() {
    let plaintext = sample(2 * CHUNK + 5);
    let good = encrypt(&plaintext);
    let [second, last] = [1, 2].map(|index| HEADER + index * FRAME);

    let mut flipped = good.clone();
    flipped[second + 20] ^= 1;
    let mut decryptor = Decryptor::new(&KEY, Cursor::new(&flipped)).unwrap();
    decryptor.seek(SeekFrom::End(-5)).unwrap();
    assert_eq!(read_some(decryptor, 9).unwrap(), plaintext[2 * CHUNK..]);

    let without_second = [&good[..second], &good[last..]].concat();
    let extended = [&good[..], b"\n"].concat();
    let damaged = "DamagedChunk { offset: 65640 }";
    for (file, target, fault) in [
        (&flipped, SeekFrom::Start(CHUNK as u64 + 999), damaged),
        (&without_second, SeekFrom::End(0), damaged),
        (&without_second, SeekFrom::Start(u64::MAX), damaged),
        (&extended, SeekFrom::End(0), "Extended { end: 131229 }"),
    ] {
        assert_eq!(format!("{:?}", fault_at(file, target)), fault);
    }
}
