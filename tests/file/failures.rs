//! After a fault in the file or a failure of a stream, nothing more succeeds.

use std::io::{self, BufRead, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use lai_massey::file::{Decryptor, Encryptor, Error};

use crate::{
    CHUNK, FRAME, HEADER, KEY,
    awkward::{Awkward, Mishap},
    encrypt, sample,
};

#[test]
fn a_fault_is_reported_by_every_later_call() {
    let plaintext = sample(2 * CHUNK + 5);
    let good = encrypt(&plaintext);
    let mut flipped = good.clone();
    flipped[HEADER + FRAME + 20] ^= 1;
    for (file, fault, intact) in [
        (&good[..HEADER], "Truncated { len: 80 }", 0),
        (&good[..HEADER + FRAME], "Truncated { len: 65640 }", 1),
        (&good[..good.len() - 1], "Truncated { len: 131228 }", 2),
        (&flipped, "DamagedChunk { offset: 65640 }", 1),
        (&[&good[..], b"\n"].concat(), "Extended { end: 131229 }", 2),
    ] {
        let mut decryptor = Decryptor::new(&KEY, file).unwrap();
        let mut read = Vec::new();
        for _ in 0..3 {
            let error = decryptor.read_to_end(&mut read).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::InvalidData);
            assert_eq!(format!("{:?}", error.downcast::<Error>().unwrap()), fault);
            decryptor.consume(usize::MAX);
        }
        let error = decryptor.copy_to(&mut read, 1).unwrap_err();
        assert_eq!(format!("{error:?}"), fault);
        assert!(read == plaintext[..intact * CHUNK]);
    }
}

#[track_caller]
fn assert_repeats_an_earlier_error<T>(outcome: io::Result<T>) {
    let error = outcome.err().expect("a call worked after a failure");
    assert_eq!(error.kind(), ErrorKind::Other);
    let message = error.to_string();
    assert_eq!(
        message.matches("an earlier call failed: ").count(),
        1,
        "{message}"
    );
}

/// The header takes a stream's first two calls.
const AFTER_HEADER: usize = 3;

#[test]
fn a_failure_at_any_call_of_the_output_is_final() {
    let plaintext = sample(CHUNK + 5);
    let work = |encryptor: &mut Encryptor<_>| {
        encryptor.flush()?;
        encryptor.write_all(&plaintext)?;
        encryptor.flush()
    };
    let mut encryptor = Encryptor::new(&KEY, Awkward::new(io::sink())).unwrap();
    work(&mut encryptor).unwrap();
    // `finish` writes two pieces and flushes, and each of the three is interrupted once.
    let all_calls = encryptor.finish().unwrap().calls;
    for mishap in Mishap::BOTH {
        for call in AFTER_HEADER..=all_calls {
            let output = Awkward::failing(io::sink(), call, mishap);
            let mut encryptor = Encryptor::new(&KEY, output).unwrap();
            if call > all_calls - 6 {
                work(&mut encryptor).unwrap();
                mishap.ends(|| Ok(encryptor.finish()?));
                continue;
            }
            mishap.ends(|| work(&mut encryptor));
            assert_repeats_an_earlier_error(encryptor.write(b"more"));
            assert_repeats_an_earlier_error(encryptor.flush());
            let last = match call % 2 {
                0 => encryptor.finish(),
                _ => encryptor.copy_from(io::empty(), 1),
            };
            assert_repeats_an_earlier_error(last.map_err(io::Error::from));
        }
    }
}

#[test]
fn a_failure_at_any_call_of_the_input_is_final() {
    let file = encrypt(&sample(CHUNK + 5));
    let work = |decryptor: &mut Decryptor<&mut Awkward<Cursor<&Vec<u8>>>>| {
        decryptor.seek(SeekFrom::End(-6))?;
        decryptor.read_exact(&mut [0; 6])
    };
    let mut input = Awkward::new(Cursor::new(&file));
    let mut counted = Decryptor::new(&KEY, &mut input).unwrap();
    work(&mut counted).unwrap();
    drop(counted);
    for mishap in Mishap::BOTH {
        for call in AFTER_HEADER..=input.calls {
            let mut input = Awkward::failing(Cursor::new(&file), call, mishap);
            let mut decryptor = Decryptor::new(&KEY, &mut input).unwrap();
            mishap.ends(|| work(&mut decryptor));
            assert_repeats_an_earlier_error(decryptor.read(&mut [0]));
            assert_repeats_an_earlier_error(decryptor.seek(SeekFrom::Start(0)));
            let copied = decryptor.copy_to(io::sink(), 1);
            assert_repeats_an_earlier_error(copied.map_err(io::Error::from));
            assert_eq!(input.calls, call);
        }
    }
}

#[test]
fn a_failing_stream_stops_every_thread() {
    let plaintext = sample(40 * CHUNK);
    let file = encrypt(&plaintext);
    // In the first batch, and in a later one, which another thread may have.
    for call in [500, 1500] {
        for mishap in Mishap::BOTH {
            let failing_output = || Awkward::failing(io::sink(), call, mishap);
            let encryptor = Encryptor::new(&KEY, failing_output()).unwrap();
            mishap.ends(|| Ok(encryptor.copy_from(&plaintext[..], 4)?));
            let decryptor = Decryptor::new(&KEY, &file[..]).unwrap();
            mishap.ends(|| Ok(decryptor.copy_to(failing_output(), 4)?));

            let failing_input = |bytes| Awkward::failing(bytes, call, mishap);
            let encryptor = Encryptor::new(&KEY, io::sink()).unwrap();
            mishap.ends(|| Ok(encryptor.copy_from(failing_input(&plaintext[..]), 4)?));
            let decryptor = Decryptor::new(&KEY, failing_input(&file[..])).unwrap();
            mishap.ends(|| Ok(decryptor.copy_to(io::sink(), 4)?));
        }
    }
}
