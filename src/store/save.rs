//! Puts bytes at a path: by renaming a new file over it, wherever the path is a name in a folder.

use rustix::{
    fs::{
        AtFlags, CWD, Mode, OFlags, XattrFlags, fremovexattr, fsetxattr, getxattr, linkat, listxattr, openat,
    },
    io::Errno,
};
use std::{
    fs::{self, File, Metadata, Permissions},
    io::{self, Write},
    os::{
        fd::{AsFd, AsRawFd},
        unix::{
            ffi::OsStrExt,
            fs::{MetadataExt, PermissionsExt, fchown},
        },
    },
    path::{Path, PathBuf},
};
use tempfile::TempPath;

/// Linux's limit on an extended attribute, and on the list of a file's.
const ATTRIBUTE_BYTES: usize = 1 << 16;
const MAX_LINKS: usize = 40;
const ACCESS_LIST: &[u8] = b"system.posix_acl_access";
/// Linux's `ACL_GROUP_OBJ`.
const OWN_GROUP_TAG: [u8; 2] = [4, 0];

/// A file that is being written.
pub(crate) struct Destination {
    file: File,
    /// `None` if it is written in place.
    renaming: Option<Renaming>,
    /// Whether it must be on the disk before it counts as written.
    syncs: bool,
}

struct Renaming {
    /// `None` while the file has no name at all, so that nothing is left if the process is killed.
    temporary: Option<TempPath>,
    name: PathBuf,
    folder: File,
}

pub(super) fn save(bytes: &[u8], path: &Path) -> io::Result<()> {
    let old = existing(path)?;
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other(
            "it exists and is not a regular file; for a pipe or a device, serialize the index and write that",
        ));
    }
    let mut destination = Destination::for_file(path, old, false)?;
    destination.syncs = true;
    destination.write(bytes)?;
    destination.finish()
}

fn existing(path: &Path) -> io::Result<Option<Metadata>> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        found => found.map(Some),
    }
}

impl Destination {
    fn in_place(file: File) -> Self {
        Self { file, renaming: None, syncs: false }
    }

    pub fn standard_output() -> io::Result<Self> {
        Ok(Self::in_place(io::stdout().as_fd().try_clone_to_owned()?.into()))
    }

    /// For writing that takes long, and may go to a pipe or a device. It is synced only if it replaces a file.
    pub fn for_stream(path: &Path) -> io::Result<Self> {
        match existing(path)? {
            Some(old) if !old.is_file() => Ok(Self::in_place(File::options().write(true).open(path)?)),
            _ if path.as_os_str().as_bytes().ends_with(b"/") => Err(Errno::ISDIR.into()),
            // The working folder may change meanwhile.
            old => Self::for_file(&std::path::absolute(path)?, old, true),
        }
    }

    fn for_file(path: &Path, old: Option<Metadata>, hides: bool) -> io::Result<Self> {
        let Some(name) = name_of(path) else { return emptied(path).map(Self::in_place) };
        let folder = File::open(folder_of(&name))?;
        // Mode 666 at creation lets the umask decide, as for any new file.
        let permissions = Permissions::from_mode(if old.is_some() { 0o600 } else { 0o666 });
        let named = temporary_names().permissions(permissions).tempfile_in(folder_of(&name))?;
        let (file, temporary) = match hides.then(|| unnamed_like(named.as_file(), &folder).ok()).flatten() {
            Some(file) => (file, None),
            None => {
                let (file, temporary) = named.into_parts();
                (file, Some(temporary))
            }
        };
        if let Some(old) = &old {
            inherit(&file, &name, old);
        }
        Ok(Self { file, renaming: Some(Renaming { temporary, name, folder }), syncs: old.is_some() })
    }

    pub fn write(&self, bytes: &[u8]) -> io::Result<()> {
        (&self.file).write_all(bytes)
    }

    pub fn sync(&self) -> io::Result<()> {
        if self.syncs { self.file.sync_all() } else { Ok(()) }
    }

    /// Syncs the file, renames it and syncs the folder.
    pub fn finish(self) -> io::Result<()> {
        self.sync()?;
        let Some(Renaming { temporary, name, folder }) = self.renaming else { return Ok(()) };
        let link = |path: &Path| Ok(linkat(CWD, link_to(&self.file), CWD, path, AtFlags::SYMLINK_FOLLOW)?);
        let temporary = match temporary {
            Some(temporary) => temporary,
            None => temporary_names().make_in(folder_of(&name), link)?.into_temp_path(),
        };
        temporary.persist(&name)?;
        match self.syncs.then(|| folder.sync_all()) {
            // Some network file systems cannot sync a folder, and need not.
            Some(Err(error)) if error.raw_os_error() != Some(libc::EINVAL) => Err(error),
            _ => Ok(()),
        }
    }
}

fn folder_of(name: &Path) -> &Path {
    name.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(".wheeler-").suffix(".tmp");
    names
}

fn link_to(file: &File) -> String {
    format!("/proc/self/fd/{}", file.as_raw_fd())
}

/// A file in `folder` that can be given a name later, with the mode of `model`. Not every file system has those.
fn unnamed_like(model: &File, folder: &File) -> io::Result<File> {
    let mode = Mode::from_raw_mode(model.metadata()?.mode());
    let file = File::from(openat(folder, ".", OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, mode)?);
    fs::metadata(link_to(&file))?;
    Ok(file)
}

/// Where symbolic links lead. `None` for a link in `/proc`, such as `/dev/fd/3`: that leads to an
/// open file, which may have no name, and would not follow its name to a new file.
fn name_of(path: &Path) -> Option<PathBuf> {
    let device = |path: &Path| fs::symlink_metadata(path).ok().map(|link| link.dev());
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        if device(&path) == device(Path::new("/proc/self")) {
            return None;
        }
        path.pop();
        path.push(target);
    }
    Some(path)
}

/// Gives `file` what the process may give, and the file system can keep, of the old file's group,
/// access lists and other attributes, mode and owner. Once it is given away, nothing else can be set.
/// Where something cannot be kept, access gets narrower, never wider.
fn inherit(file: &File, name: &Path, old: &Metadata) {
    let _ = fchown(file, None, Some(old.gid()));
    let has_group = file.metadata().is_ok_and(|new| new.gid() == old.gid());
    copy_attributes(file, name);
    let others = old.mode() & 0o007;
    let is_safe = match copy_access_list(file, name, if has_group { 0o7 } else { others as u8 }) {
        Ok(has_list) => has_list || has_group,
        Err(_) => false,
    };
    let mode = if is_safe { old.mode() } else { old.mode() & (!0o070 | others << 3) };
    let _ = file.set_permissions(Permissions::from_mode(mode));
    let _ = fchown(file, Some(old.uid()), None);
}

fn copy_attributes(file: &File, name: &Path) {
    let mut keys = vec![0u8; ATTRIBUTE_BYTES];
    let mut value = vec![0u8; ATTRIBUTE_BYTES];
    let len = listxattr(name, &mut keys[..]).unwrap_or(0);
    for key in keys[..len].split(|&byte| byte == 0).filter(|&key| key != ACCESS_LIST) {
        // Other attributes, such as signatures, are about the old contents.
        if (key.starts_with(b"user.") || key.starts_with(b"system.") || key == b"security.selinux")
            && let Ok(len) = getxattr(name, key, &mut value[..])
        {
            let _ = fsetxattr(file, key, &value[..len], XattrFlags::empty());
        }
    }
}

/// Replaces the list that `file` got from its folder by the old file's, or by none, and says whether there
/// is one. The file's own group keeps at most `group_rights`.
fn copy_access_list(file: &File, name: &Path, group_rights: u8) -> rustix::io::Result<bool> {
    match fremovexattr(file, ACCESS_LIST) {
        Ok(()) | Err(Errno::NODATA | Errno::NOTSUP) => {}
        Err(error) => return Err(error),
    }
    let mut list = vec![0u8; ATTRIBUTE_BYTES];
    let len = match getxattr(name, ACCESS_LIST, &mut list[..]) {
        Err(Errno::NODATA | Errno::NOTSUP) => return Ok(false),
        found => found?,
    };
    list.truncate(len);
    // After a version of 4 bytes, each entry has a tag of 2, rights of 2 and an id of 4.
    for entry in list.get_mut(4..).unwrap_or_default().as_chunks_mut::<8>().0 {
        if entry.starts_with(&OWN_GROUP_TAG) {
            entry[2] &= group_rights;
        }
    }
    fsetxattr(file, ACCESS_LIST, &list, XattrFlags::empty())?;
    Ok(true)
}

fn emptied(path: &Path) -> io::Result<File> {
    let file = File::options().write(true).open(path)?;
    if is_mapped(&file)? {
        return Err(io::Error::other(
            "the open file is mapped, and cannot be replaced; save to its name instead",
        ));
    }
    file.set_len(0)?;
    Ok(file)
}

/// Whether this process has the file mapped, so that cutting it short would kill the process. The
/// file is known by its inode and its link's text, since some file systems show two device numbers.
fn is_mapped(file: &File) -> io::Result<bool> {
    let inode = file.metadata()?.ino().to_string();
    let name = fs::read_link(link_to(file))?;
    let maps = fs::read("/proc/self/maps")?;
    let is_it =
        |line: &str| line.split(' ').nth(4) == Some(&inode) && line.ends_with(&*name.to_string_lossy());
    Ok(String::from_utf8_lossy(&maps).lines().any(is_it))
}
