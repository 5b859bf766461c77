//! Puts bytes at a path: by renaming a new file over it, wherever the path is a name in a folder.

use rustix::fs::{XattrFlags, fsetxattr, getxattr, listxattr};
use std::{
    fs::{self, File, Metadata, Permissions},
    io::{self, Write},
    os::{
        fd::AsRawFd,
        unix::fs::{MetadataExt, PermissionsExt, fchown},
    },
    path::{Path, PathBuf},
};

/// Linux's limit on an extended attribute, and on the list of a file's.
const ATTRIBUTE_BYTES: usize = 1 << 16;
const MOST_LINKS: usize = 40;

pub(super) fn save(bytes: &[u8], path: &Path) -> io::Result<()> {
    let old = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        found => Some(found?),
    };
    match (name_of(path), old) {
        (_, Some(old)) if !old.is_file() => Err(io::Error::other(
            "it exists and is not a regular file; for a pipe or a device, serialize the index and write that",
        )),
        (Some(name), old) => replace(bytes, &name, old),
        (None, _) => overwrite(bytes, path),
    }
}

/// Where symbolic links lead. `None` for a link in `/proc`, such as `/dev/fd/3`: that leads to an
/// open file, which may have no name, and would not follow its name to a new file.
fn name_of(path: &Path) -> Option<PathBuf> {
    let device = |path: &Path| fs::symlink_metadata(path).ok().map(|link| link.dev());
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        if device(&path) == device(Path::new("/proc/self")) {
            return None;
        }
        path.pop();
        path.push(target);
    }
    Some(path)
}

/// Writes a temporary file beside `name`, syncs it, renames it and syncs the folder.
fn replace(bytes: &[u8], name: &Path, old: Option<Metadata>) -> io::Result<()> {
    let folder = name.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let folder_handle = File::open(folder)?;
    // Mode 666 at creation lets the umask decide, as for any new file.
    let mut file = tempfile::Builder::new()
        .prefix(".wheeler-")
        .suffix(".tmp")
        .permissions(Permissions::from_mode(if old.is_some() { 0o600 } else { 0o666 }))
        .tempfile_in(folder)?;
    if let Some(old) = old {
        inherit(file.as_file(), name, &old);
    }
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(name)?;
    match folder_handle.sync_all() {
        // Some network file systems cannot sync a folder, and need not.
        Err(error) if error.raw_os_error() == Some(libc::EINVAL) => Ok(()),
        synced => synced,
    }
}

/// Gives `file` what the process may give, and the file system can keep, of the old file's group,
/// access lists and other attributes, mode and owner. Once it is given away, nothing else can be set.
fn inherit(file: &File, name: &Path, old: &Metadata) {
    let _ = fchown(file, None, Some(old.gid()));
    let (mut keys, mut value) = (vec![0u8; ATTRIBUTE_BYTES], vec![0u8; ATTRIBUTE_BYTES]);
    let len = listxattr(name, &mut keys[..]).unwrap_or(0);
    for key in keys[..len].split(|&byte| byte == 0) {
        // Other attributes, such as signatures, are about the old contents.
        if (key.starts_with(b"user.") || key.starts_with(b"system.") || key == b"security.selinux")
            && let Ok(len) = getxattr(name, key, &mut value[..])
        {
            let _ = fsetxattr(file, key, &value[..len], XattrFlags::empty());
        }
    }
    let _ = file.set_permissions(old.permissions());
    let _ = fchown(file, Some(old.uid()), None);
}

fn overwrite(bytes: &[u8], path: &Path) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    if is_mapped(&file)? {
        return Err(io::Error::other(
            "the open file is mapped, and cannot be replaced; save to its name instead",
        ));
    }
    file.set_len(0)?;
    file.write_all(bytes)?;
    file.sync_all()
}

/// Whether this process has the file mapped, so that cutting it short would kill the process. The
/// file is known by its inode and its link's text, since some file systems show two device numbers.
fn is_mapped(file: &File) -> io::Result<bool> {
    let inode = file.metadata()?.ino().to_string();
    let name = fs::read_link(format!("/proc/self/fd/{}", file.as_raw_fd()))?;
    let maps = fs::read("/proc/self/maps")?;
    let is_it =
        |line: &str| line.split(' ').nth(4) == Some(&inode) && line.ends_with(&*name.to_string_lossy());
    Ok(String::from_utf8_lossy(&maps).lines().any(is_it))
}
