//! Who may read a file that replaces another: nobody gains access, and the owner loses none.

use std::{
    fs::{self, File, Permissions},
    io,
    os::unix::fs::{MetadataExt, PermissionsExt, fchown},
    path::Path,
};

/// Gives `new`, which so far only its creator can read, the owner, group, mode and ACL of `old`.
///
/// Where that is not allowed it gets a narrower mode, and the result is a warning that says so.
pub fn inherit_access(new: &File, old_path: &Path) -> io::Result<Option<String>> {
    let old = match fs::metadata(old_path) {
        // It has been removed meanwhile.
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
        old => old?,
    };
    // The safe mode depends on whether owner and group can be kept, so try that first. The results
    // are read back, as some file systems accept these calls and ignore them.
    let creator = new.metadata()?.uid();
    let _ = fchown(new, None, Some(old.gid()));
    let _ = fchown(new, Some(old.uid()), None);
    let trial = new.metadata()?;
    let (same_owner, same_group) = (trial.uid() == old.uid(), trial.gid() == old.gid());
    // With CAP_CHOWN alone we cannot set the mode of another user's file, so take it back until then.
    let took_back = trial.uid() != creator && fchown(new, Some(creator), None).is_ok();

    // Under another owner or group, the old ACL would grant its rights to other people.
    let same_acl = inherit_acl(new, old_path, same_owner && same_group);
    let mode = match same_acl {
        true => narrowed(old.mode(), same_owner, same_group),
        false => old.mode() & 0o700,
    };
    // Setting even the same mode again can rewrite an NFS ACL.
    if new.metadata()?.mode() & 0o7777 != mode {
        let _ = new.set_permissions(Permissions::from_mode(mode));
    }

    if took_back {
        fchown(new, Some(trial.uid()), None)?;
    }

    let now = new.metadata()?;
    let mode_now = now.mode() & 0o7777;
    let kept = [
        (same_owner, "owner"),
        (same_group, "group"),
        (same_acl, "ACL"),
        (mode_now == mode, "mode"),
    ];
    let lost = Vec::from_iter(kept.iter().filter(|(kept, _)| !kept).map(|(_, name)| *name));
    Ok((!lost.is_empty()).then(|| {
        format!(
            "could not keep its {}; it was {}:{} with mode {:04o}, and is {}:{} with mode {mode_now:04o}",
            lost.join(" and "),
            old.uid(),
            old.gid(),
            old.mode() & 0o7777,
            now.uid(),
            now.gid(),
        )
    }))
}

/// The widest mode, without set-ID bits, that gives nobody more than `mode` did. With a new owner or
/// group, users move between the classes "owner", "group" and "others".
fn narrowed(mode: u32, same_owner: bool, same_group: bool) -> u32 {
    let [owner, group, others] = [6, 3, 0].map(|shift| mode >> shift & 7);
    let mut limit = if same_owner { 7 } else { owner };
    if !same_group {
        limit &= group & others;
    }
    owner << 6 | (group & limit) << 3 | others & limit
}

/// Whether `new` ends up with the ACL of `old`, or both without one.
#[cfg(target_os = "linux")]
fn inherit_acl(new: &File, old: &Path, may_copy: bool) -> bool {
    use rustix::{
        fs::{XattrFlags, fremovexattr, fsetxattr, getxattr},
        io::Errno,
    };
    const POSIX: &str = "system.posix_acl_access";
    const NFS: &str = "system.nfs4_acl";

    let is_absent = |cause| [Errno::NODATA, Errno::NOTSUP].contains(&cause);
    let mut acl = vec![0; 64 << 10];
    let mut copy = |name| match getxattr(old, name, &mut acl[..]) {
        Ok(len) => may_copy && fsetxattr(new, name, &acl[..len], XattrFlags::empty()).is_ok(),
        Err(cause) => is_absent(cause),
    };
    // The folder's default ACL must not add readers.
    fremovexattr(new, POSIX).err().is_none_or(is_absent) && copy(POSIX) && copy(NFS)
}

/// Only Linux's ACLs are read.
#[cfg(not(target_os = "linux"))]
fn inherit_acl(_new: &File, _old: &Path, _may_copy: bool) -> bool {
    true
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nobody_gains_under_any_mode() {
        let rights = |mode: u32, is_owner, in_group| match (is_owner, in_group) {
            (true, _) => mode >> 6 & 7,
            (_, true) => mode >> 3 & 7,
            _ => mode & 7,
        };
        for old in 0..=0o7777 {
            assert_eq!(narrowed(old, true, true), old & 0o777);
            for case in 0..32 {
                let [
                    same_owner,
                    same_group,
                    was_owner,
                    was_in_group,
                    in_new_group,
                ] = [0, 1, 2, 3, 4].map(|bit| case >> bit & 1 == 1);
                let new = narrowed(old, same_owner, same_group);
                let in_group = if same_group {
                    was_in_group
                } else {
                    in_new_group
                };
                let after = rights(new, was_owner && same_owner, in_group);
                assert_eq!(after & !rights(old, was_owner, was_in_group), 0, "{old:o}");
                assert_eq!(new & 0o7700, old & 0o700);
            }
        }
    }
}
