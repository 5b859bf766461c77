//! Saving to and loading from what is more than a plain name.

use crate::{inputs::bytes_of, samples};
use rustix::fs::{XattrFlags, getxattr, setxattr};
use std::{
    fs::{self, File, Permissions},
    io::{Read, Write},
    os::{
        fd::AsRawFd,
        unix::fs::{MetadataExt, PermissionsExt, chown, symlink},
    },
};
use wheeler::{Error, Graph, Stored};

fn path_of(file: &impl AsRawFd) -> String {
    format!("/dev/fd/{}", file.as_raw_fd())
}

#[test]
fn an_open_file_gets_the_bytes_with_or_without_a_name() {
    let (folder, graph) = (tempfile::tempdir().unwrap(), &samples::graphs()[1].1);
    let [name, link] = ["index", "link"].map(|name| folder.path().join(name));
    for (is_deleted, is_linked) in [(false, false), (true, false), (false, true)] {
        fs::write(&name, [7; 100_000]).unwrap();
        let (mut file, mut found) = (File::open(&name).unwrap(), Vec::new());
        if is_deleted {
            fs::remove_file(&name).unwrap();
        }
        symlink(path_of(&file), &link).unwrap();
        graph.save(if is_linked { link.clone() } else { path_of(&file).into() }).unwrap();
        fs::remove_file(&link).unwrap();
        file.read_to_end(&mut found).unwrap();
        assert!(found == bytes_of(graph));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), usize::from(!is_deleted));
    }
}

#[test]
fn an_open_file_is_not_cut_from_under_its_map() {
    let (file, graph) = (tempfile::tempfile().unwrap(), &samples::graphs()[1].1);
    graph.save(path_of(&file)).unwrap();
    let mapped = Graph::load(path_of(&file), crate::mapped_if(true)).unwrap();
    assert!(mapped.save(path_of(&file)).unwrap_err().to_string().contains("is mapped"));
    assert!(bytes_of(&mapped) == bytes_of(graph));
}

#[test]
fn what_cannot_hold_the_bytes_is_refused() {
    let (folder, graph) = (tempfile::tempdir().unwrap(), &samples::graphs()[1].1);
    let ((_reader, writer), circle) = (std::io::pipe().unwrap(), folder.path().join("circle"));
    symlink("circle", &circle).unwrap();
    for path in [path_of(&writer).into(), "/dev/fd/999999".into(), circle, folder.path().join("new/")] {
        assert!(matches!(graph.save(&path), Err(Error::Io { .. })), "{path:?}");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
fn a_replaced_file_keeps_its_owner_group_and_attributes() {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    // Root may choose any; another user only among their own groups.
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let groups = status.lines().find_map(|line| line.strip_prefix("Groups:")).unwrap().split_whitespace();
    for group in groups.map(|group| group.parse().unwrap()).chain([4321]) {
        let _ = chown(&path, None, Some(group));
    }
    let _ = chown(&path, Some(1234), None);
    let _ = setxattr(&*path, "user.origin", b"lambda", XattrFlags::empty());
    let kept = || {
        let (file, mut origin) = (fs::metadata(&path).unwrap(), [0; 6]);
        let _ = getxattr(&*path, "user.origin", &mut origin[..]);
        (file.uid(), file.gid(), file.mode(), origin)
    };
    let (before, graph) = (kept(), &samples::graphs()[1].1);
    graph.save(&path).unwrap();
    assert!(kept() == before && fs::read(&path).unwrap() == bytes_of(graph));
}

/// As Linux stores it: the owner may write, and the group and `user` may read.
fn access_list(user: u32) -> Vec<u8> {
    let entries = [(1, 6, u32::MAX), (2, 4, user), (4, 4, u32::MAX), (16, 4, u32::MAX), (32, 0, u32::MAX)];
    let words = entries.into_iter().flat_map(|(tag, rights, id)| [tag | rights << 16, id]);
    [2].into_iter().chain(words).flat_map(u32::to_le_bytes).collect()
}

#[test]
fn a_replaced_file_takes_no_access_list_from_its_folder() {
    const LIST: &str = "system.posix_acl_access";
    let folder = tempfile::tempdir().unwrap();
    let [plain, listed, new] = ["plain", "listed", "new"].map(|name| folder.path().join(name));
    for path in [&plain, &listed] {
        fs::write(path, "old").unwrap();
        fs::set_permissions(path, Permissions::from_mode(0o640)).unwrap();
    }
    match setxattr(&listed, LIST, &access_list(1234), XattrFlags::empty()) {
        Err(rustix::io::Errno::NOTSUP) => return eprintln!("skipped: the file system has no access lists"),
        set => set.unwrap(),
    }
    setxattr(folder.path(), "system.posix_acl_default", &access_list(4321), XattrFlags::empty()).unwrap();

    let graph = &samples::graphs()[1].1;
    for (path, user) in [(plain, None), (listed, Some(1234)), (new, Some(4321))] {
        graph.save(&path).unwrap();
        let mut list = [0; 100];
        let len = getxattr(&path, LIST, &mut list[..]).ok();
        assert_eq!(len.map(|len| list[..len].to_vec()), user.map(access_list), "{path:?}");
        assert_eq!(fs::metadata(&path).unwrap().mode() & 0o777, 0o640);
    }
}

#[test]
fn a_pipe_is_read_even_if_it_was_to_be_mapped() {
    let bytes = bytes_of(&samples::graphs()[1].1);
    for (map, len) in [(false, bytes.len()), (true, bytes.len()), (true, bytes.len() - 1)] {
        let ((reader, mut writer), sent) = (std::io::pipe().unwrap(), bytes[..len].to_vec());
        let sender = std::thread::spawn(move || writer.write_all(&sent));
        match Graph::load(path_of(&reader), crate::mapped_if(map)) {
            Ok(graph) => assert!(bytes_of(&graph) == bytes[..len]),
            Err(error) => assert!(len < bytes.len() && error.to_string().contains("truncated"), "{error}"),
        }
        sender.join().unwrap().unwrap();
    }
}
