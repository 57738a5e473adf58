//! Response files for GCM and CMAC, laid out as NIST's GCMVS and CMACVS lay them out.

use alloc::{format, vec::Vec};

use cipher::common::InnerInit;
use cmac::{Cmac, Mac};

use super::{
    file::File,
    inputs::{arbitrary, standard_cipher},
};
use crate::vectors::{case::AnyIvGcm, rsp::Writer};

/// NIST's lengths, in bytes. Each IV meets each tag; the others take turns, to keep the files small.
const IV_LENS: [usize; 3] = [12, 1, 128];
const GCM_TAG_LENS: [usize; 7] = [16, 15, 14, 13, 12, 8, 4];
const PLAINTEXT_LENS: [usize; 5] = [0, 16, 13, 32, 51];
const AAD_LENS: [usize; 4] = [0, 16, 20, 90];

const CMAC_MESSAGE_LENS: [usize; 6] = [0, 10, 16, 32, 37, 64];
const CMAC_TAG_LENS: [usize; 3] = [4, 9, 16];

pub(super) fn files(key_len: usize) -> [File; 4] {
    let bits = 8 * key_len;
    let file = |name: &str, title: &str, write: fn(usize, &mut Writer, &str)| {
        let mut writer = Writer::new(&[&format!("LaiMassey{bits} {title}")]);
        let path = format!("{name}{bits}.rsp");
        write(key_len, &mut writer, &path);
        let text = writer.finish();
        File { path, text }
    };
    [
        file("gcmEncryptExtIV", "GCM Encrypt", gcm_encryption),
        file("gcmDecrypt", "GCM Decrypt", gcm_decryption),
        file("CMACGen", "CMAC Generate", cmac_generation),
        file("CMACVer", "CMAC Verify", cmac_verification),
    ]
}

fn arbitrary_key(key_len: usize, label: &str) -> Vec<u8> {
    arbitrary(&format!("{label} key"), key_len)
}

struct GcmRecord {
    key: Vec<u8>,
    iv: Vec<u8>,
    plaintext: Vec<u8>,
    aad: Vec<u8>,
    ciphertext: Vec<u8>,
    tag: Vec<u8>,
}

/// One valid record for each group.
fn gcm_records(key_len: usize, label: &str) -> impl Iterator<Item = GcmRecord> {
    let groups = IV_LENS.map(|iv_len| GCM_TAG_LENS.map(|tag_len| (iv_len, tag_len)));
    let groups = groups.into_iter().flatten().enumerate();
    groups.map(move |(index, (iv_len, tag_len))| {
        let label = format!("{label} {index}");
        let bytes = |name, len| arbitrary(&format!("{label} {name}"), len);
        let (key, iv) = (arbitrary_key(key_len, &label), bytes("iv", iv_len));
        let plaintext = bytes("plaintext", PLAINTEXT_LENS[index % PLAINTEXT_LENS.len()]);
        let aad = bytes("aad", AAD_LENS[index % AAD_LENS.len()]);
        let cipher = standard_cipher(&key);
        let gcm = AnyIvGcm::new(&cipher, &iv).expect("the IV is not empty");
        let ciphertext = gcm.xor_keystream(&plaintext);
        GcmRecord {
            key,
            tag: gcm.tag(&aad, &ciphertext)[..tag_len].to_vec(),
            iv,
            plaintext,
            aad,
            ciphertext,
        }
    })
}

impl GcmRecord {
    fn start_group(&self, writer: &mut Writer) {
        writer.group(&[
            ("Keylen", self.key.len()),
            ("IVlen", self.iv.len()),
            ("PTlen", self.plaintext.len()),
            ("AADlen", self.aad.len()),
            ("Taglen", self.tag.len()),
        ]);
    }

    /// Writes all fields up to the tag. `after_iv` differs between encryption and decryption.
    fn write(&self, writer: &mut Writer, after_iv: &[(&str, &[u8])]) {
        writer.start_record("Count");
        writer.field("Key", &self.key);
        writer.field("IV", &self.iv);
        for (name, value) in after_iv {
            writer.field(name, value);
        }
        writer.field("Tag", &self.tag);
    }

    fn write_for_decryption(&self, writer: &mut Writer) {
        self.write(writer, &[("CT", &self.ciphertext), ("AAD", &self.aad)]);
    }
}

fn gcm_encryption(key_len: usize, writer: &mut Writer, label: &str) {
    for it in gcm_records(key_len, label) {
        it.start_group(writer);
        let fields: [(_, &[u8]); 3] = [
            ("PT", &it.plaintext),
            ("AAD", &it.aad),
            ("CT", &it.ciphertext),
        ];
        it.write(writer, &fields);
    }
}

/// Each valid record is followed by a copy with one bit changed.
fn gcm_decryption(key_len: usize, writer: &mut Writer, label: &str) {
    for (index, mut record) in gcm_records(key_len, label).enumerate() {
        record.start_group(writer);
        record.write_for_decryption(writer);
        writer.field("PT", &record.plaintext);

        let changed = match index % 3 {
            1 if !record.ciphertext.is_empty() => &mut record.ciphertext,
            2 if !record.aad.is_empty() => &mut record.aad,
            _ => &mut record.tag,
        };
        flip_last_bit(changed);
        record.write_for_decryption(writer);
        writer.line("FAIL");
    }
}

/// The key, the message and the tag of each valid record.
fn cmac_records(key_len: usize, label: &str) -> impl Iterator<Item = [Vec<u8>; 3]> {
    let lens = CMAC_MESSAGE_LENS.map(|len| CMAC_TAG_LENS.map(|tag_len| (len, tag_len)));
    lens.into_iter().flatten().map(move |(len, tag_len)| {
        let label = format!("{label} {len} {tag_len}");
        let (key, message) = (arbitrary_key(key_len, &label), arbitrary(&label, len));
        let tag = Cmac::inner_init(standard_cipher(&key))
            .chain_update(&message)
            .finalize();
        [key, message, tag.into_bytes()[..tag_len].to_vec()]
    })
}

fn write_cmac(writer: &mut Writer, [key, message, tag]: &[Vec<u8>; 3]) {
    writer.start_record("Count");
    for (name, value) in [("Klen", key), ("Mlen", message), ("Tlen", tag)] {
        writer.line(format_args!("{name} = {}", value.len()));
    }
    writer.field("Key", key);
    // NIST writes an empty message as one zero byte.
    writer.field("Msg", if message.is_empty() { &[0] } else { message });
    writer.field("Mac", tag);
}

fn cmac_generation(key_len: usize, writer: &mut Writer, label: &str) {
    cmac_records(key_len, label).for_each(|record| write_cmac(writer, &record));
}

/// Each valid record is followed by a copy with one bit changed.
fn cmac_verification(key_len: usize, writer: &mut Writer, label: &str) {
    for (index, mut record) in cmac_records(key_len, label).enumerate() {
        write_cmac(writer, &record);
        writer.line("Result = P");

        let [_, message, tag] = &mut record;
        let (changed, reason) = match index % 2 {
            1 if !message.is_empty() => (message, "1 - Message changed"),
            _ => (tag, "3 - MAC changed"),
        };
        flip_last_bit(changed);
        write_cmac(writer, &record);
        writer.line(format_args!("Result = F ({reason})"));
    }
}

fn flip_last_bit(bytes: &mut [u8]) {
    bytes[bytes.len() - 1] ^= 1;
}
