//! `--force` among other people's files: nobody gains access, and the owner loses none.

use std::{
    fs::{self, Permissions},
    os::unix::fs::{MetadataExt, PermissionsExt, chown},
};

use rustix::fs::{XattrFlags, getxattr, setxattr};

use crate::support::{Run, Sandbox, cannot_run};

const ALICE: u32 = 6001;
const BOB: u32 = 6002;
const STAFF: u32 = 6100;
const ACL: &str = "system.posix_acl_access";

/// A folder that everyone may write to, with the file `out`. Only root can set that up.
fn shared_folder(owner: u32, group: u32, mode: u32) -> Option<Sandbox> {
    let sandbox = Sandbox::with_hello();
    sandbox.write("out", "old");
    let as_bob = format!("setpriv --reuid {BOB} --regid {BOB} --clear-groups");
    if !sandbox.offers(&format!(
        r#"cp "$lm" lm && chmod a+rwx . * && {as_bob} ./lm --version"#
    )) {
        return None;
    }
    chown(sandbox.path("out"), Some(owner), Some(group)).unwrap();
    set_mode(&sandbox, "out", mode);
    Some(sandbox)
}

fn set_mode(sandbox: &Sandbox, name: &str, mode: u32) {
    fs::set_permissions(sandbox.path(name), Permissions::from_mode(mode)).unwrap();
}

/// As `user`, whose own group has the same number, and who is also in `group`.
fn run_as(sandbox: &Sandbox, user: u32, group: u32, args: &str) -> Run {
    sandbox.shell(&format!(
        "setpriv --reuid {user} --regid {user} --groups {group} ./lm {args}"
    ))
}

const REPLACE: &str = "decrypt -k key -f -o out in";

fn access(sandbox: &Sandbox) -> (u32, u32, u32) {
    let metadata = fs::metadata(sandbox.path("out")).unwrap();
    (metadata.uid(), metadata.gid(), sandbox.mode("out"))
}

/// Lets Bob read, though the file's own group may not. `false` if the file system has no ACLs.
fn let_bob_read(sandbox: &Sandbox, name: &str, attribute: &str) -> bool {
    let mut acl = 2u32.to_le_bytes().to_vec();
    // The owner, a user, the group, the mask and the others.
    for (tag, rights, id) in [
        (1u16, 6u16, !0),
        (2, 4, BOB),
        (4, 0, !0),
        (16, 4, !0),
        (32, 0, !0),
    ] {
        acl.extend(
            [
                &tag.to_le_bytes()[..],
                &rights.to_le_bytes(),
                &id.to_le_bytes(),
            ]
            .concat(),
        );
    }
    setxattr(sandbox.path(name), attribute, &acl, XattrFlags::empty())
        .inspect_err(|cause| cannot_run(&format!("an ACL cannot be set here: {cause}")))
        .is_ok()
}

fn acl(sandbox: &Sandbox) -> Option<Vec<u8>> {
    let mut acl = [0; 256];
    let len = getxattr(sandbox.path("out"), ACL, &mut acl[..]).ok()?;
    Some(acl[..len].to_vec())
}

#[test]
fn owner_and_group_are_kept_where_that_is_allowed() {
    for (user, mode) in [(0, 0o640), (0, 0o4755), (ALICE, 0o640), (ALICE, 0o2750)] {
        let Some(sandbox) = shared_folder(ALICE, STAFF, mode) else {
            return;
        };
        assert_eq!(run_as(&sandbox, user, STAFF, REPLACE).exits(0).stderr, "");
        assert_eq!(access(&sandbox), (ALICE, STAFF, mode & 0o777));
        assert_eq!(sandbox.read("out"), b"hello");
    }
}

#[test]
fn otherwise_the_mode_is_narrowed_with_a_warning() {
    for (user, group, mode, lost, expected) in [
        (ALICE, ALICE, 0o640, "group;", (ALICE, ALICE, 0o600)),
        (ALICE, ALICE, 0o604, "group;", (ALICE, ALICE, 0o600)),
        (BOB, STAFF, 0o660, "owner;", (BOB, STAFF, 0o660)),
        (BOB, BOB, 0o664, "owner and group;", (BOB, BOB, 0o644)),
    ] {
        let Some(sandbox) = shared_folder(ALICE, STAFF, mode) else {
            return;
        };
        let run = run_as(&sandbox, user, group, REPLACE).exits(0);
        run.complains(&format!("warning: out: could not keep its {lost}"));
        assert_eq!(access(&sandbox), expected);
    }
}

#[test]
fn set_id_bits_go_and_an_acl_stays() {
    let sandbox = Sandbox::with_hello();
    sandbox.write("out", "old");
    set_mode(&sandbox, "out", 0o6755);
    let replace = || {
        sandbox
            .run(&Vec::from_iter(REPLACE.split(' ')))
            .exits(0)
            .stderr
    };
    assert_eq!((replace(), sandbox.mode("out")), (String::new(), 0o755));

    if let_bob_read(&sandbox, ".", "system.posix_acl_default") {
        assert_eq!((replace(), acl(&sandbox)), (String::new(), None));
        assert!(let_bob_read(&sandbox, "out", ACL));
        let before = (access(&sandbox), acl(&sandbox));
        assert_eq!(replace(), "");
        assert_eq!((access(&sandbox), acl(&sandbox)), before);
    }
}

#[test]
fn an_acl_is_not_handed_to_another_group() {
    let Some(sandbox) = shared_folder(ALICE, STAFF, 0o600) else {
        return;
    };
    if let_bob_read(&sandbox, "out", ACL) {
        run_as(&sandbox, ALICE, ALICE, REPLACE)
            .exits(0)
            .complains("group and ACL");
        assert_eq!(
            (access(&sandbox), acl(&sandbox)),
            ((ALICE, ALICE, 0o600), None)
        );
    }
}

/// `setpriv`'s options for Bob and for root, each with no capability but CAP_CHOWN.
fn with_cap_chown_alone() -> [String; 2] {
    [
        format!(
            "--reuid {BOB} --regid {BOB} --clear-groups --inh-caps +chown --ambient-caps +chown"
        ),
        "--inh-caps -all --bounding-set -all,+chown".into(),
    ]
}

#[test]
fn cap_chown_alone_keeps_owner_mode_and_acl() {
    for user in with_cap_chown_alone() {
        for has_acl in [false, true] {
            let Some(sandbox) = shared_folder(ALICE, STAFF, 0o640) else {
                return;
            };
            if has_acl && !let_bob_read(&sandbox, "out", ACL) {
                continue;
            }
            let before = (access(&sandbox), acl(&sandbox));
            let run = sandbox.shell(&format!("setpriv {user} ./lm {REPLACE}"));
            assert_eq!(run.exits(0).stderr, "");
            assert_eq!((access(&sandbox), acl(&sandbox)), before);
            assert_eq!(sandbox.read("out"), b"hello");
        }
    }
}

#[test]
fn cap_chown_alone_does_not_pass_the_sticky_bit() {
    for user in with_cap_chown_alone() {
        let Some(sandbox) = shared_folder(ALICE, STAFF, 0o666) else {
            return;
        };
        chown(sandbox.path("."), Some(ALICE), None).unwrap();
        set_mode(&sandbox, ".", 0o1777);
        let run = sandbox.shell(&format!("setpriv {user} ./lm {REPLACE}"));
        run.exits(2).complains("sticky bit");
        assert_eq!(sandbox.entries(), ["in", "key", "lm", "out"]);
    }
}

/// The input is endless, so only a refusal before the work can end it.
const ENDLESS: &str = "encrypt -k key -f -o out /dev/zero";

#[test]
fn a_folder_that_forbids_replacing_is_named_before_the_work() {
    for (folder_mode, cause) in [(0o755, "its folder is read-only"), (0o1777, "sticky bit")] {
        let Some(sandbox) = shared_folder(ALICE, STAFF, 0o666) else {
            return;
        };
        set_mode(&sandbox, ".", folder_mode);
        let run = sandbox.shell(&format!(
            "ulimit -f 1000; setpriv --reuid {BOB} --regid {BOB} --clear-groups ./lm {ENDLESS}"
        ));
        run.exits(2).complains(cause).complains("the shell's `>`");
        assert_eq!(sandbox.read("out"), b"old");
    }
    // A small generated file is written in place instead.
    let Some(sandbox) = shared_folder(ALICE, STAFF, 0o660) else {
        return;
    };
    set_mode(&sandbox, ".", 0o755);
    run_as(&sandbox, BOB, STAFF, "psi generate --force -o out").exits(0);
    sandbox.run(&["psi", "check", "out"]).exits(0);
    run_as(&sandbox, BOB, BOB, REPLACE)
        .exits(2)
        .complains("out: cannot write: Permission denied");
}

#[test]
fn a_mounted_file_is_named_before_the_work() {
    let sandbox = Sandbox::with_key();
    sandbox.write("out", "");
    sandbox.write("shared", "old");
    if sandbox.offers("unshare -rm mount --bind shared out") {
        let line = format!(r#"ulimit -f 1000; mount --bind shared out && "$lm" {ENDLESS}"#);
        let run = sandbox
            .shell(&format!("unshare -rm sh -c '{line}'"))
            .exits(2);
        run.complains("it is a mount point")
            .complains("the shell's `>`");
        assert_eq!(sandbox.read("shared"), b"old");
    }
}
