//! What writing a file needs from Windows. `unix/mod.rs` says what each function is for.

use std::{
    fs::{File, Metadata},
    io,
    path::Path,
};

use crate::io::source::is_regular;

/// On Windows a path must be opened to tell a device or a named pipe from a file. A console is
/// recognised only if it is opened for reading too.
pub fn open_stream(path: &Path) -> Option<io::Result<File>> {
    let is_named = |name| path.as_os_str().eq_ignore_ascii_case(name);
    if is_named("CON") || is_named("CONOUT$") {
        return Some(File::options().read(true).write(true).open("CONOUT$"));
    }
    let file = File::options().write(true).open(path).ok()?;
    (!is_regular(&file)).then_some(Ok(file))
}

pub fn create_new(path: &Path, _mode: u32) -> io::Result<File> {
    File::create_new(path)
}

pub fn is_read_only(_: &File) -> bool {
    false
}

pub fn is_disk(_: &Metadata) -> bool {
    false
}

pub fn is_two_way(file: &File) -> bool {
    !is_regular(file)
}

pub fn obstacle_to_replacing(_: &Path, file: &Metadata) -> Option<&'static str> {
    file.permissions().readonly().then_some("it is read-only")
}

/// The new file has the ACL that its folder gives to new files.
pub fn inherit_access(_new: &File, _old: &Path) -> io::Result<Option<String>> {
    Ok(None)
}

/// Windows reports no write errors on closing.
pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub fn sync(file: &File) -> io::Result<()> {
    // ERROR_INVALID_FUNCTION, ERROR_NOT_SUPPORTED, ERROR_INVALID_PARAMETER, ERROR_CALL_NOT_IMPLEMENTED.
    match file.sync_all() {
        Err(cause) if matches!(cause.raw_os_error(), Some(1 | 50 | 87 | 120)) => Ok(()),
        synced => synced,
    }
}

/// Windows cannot sync a folder, so this syncs only the file.
pub fn sync_name(path: &Path) -> io::Result<()> {
    // A virus scanner may have locked the file. That is no error, as its data is already synced.
    let opened = File::options().write(true).open(path);
    opened.map_or(Ok(()), |file| sync(&file))
}

pub fn before_ending_signal(clean_up: fn()) {
    let _ = ctrlc::set_handler(move || {
        clean_up();
        // What shells report for Ctrl-C.
        std::process::exit(130);
    });
}
