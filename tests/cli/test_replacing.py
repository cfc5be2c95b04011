#!/usr/bin/env python3
"""What a file keeps when it is replaced, and outputs that are also inputs."""
import os
import resource
import shutil
import struct
import subprocess
import unittest

from support import BIBCONV, Case, marc21

OLD, NEW = marc21(b"Caf\xe2e"), marc21("Cafe\u0301".encode(), b"a")
NOBODY = 65534
ACL, DEFAULT_ACL = "system.posix_acl_access", "system.posix_acl_default"
# As Linux stores u::rw-,u:1234:rw-,g::---,m::rw-,o::---, which is mode 600 with one named user.
ONE_NAMED_USER = struct.pack("<I", 2) + b"".join(
    struct.pack("<HHi", *entry)
    for entry in ((1, 6, -1), (2, 6, 1234), (4, 0, -1), (16, 6, -1), (32, 0, -1)))


def attributes(path):
    status = path.stat()
    return (status.st_mode, status.st_uid, status.st_gid,
            {name: os.getxattr(path, name) for name in os.listxattr(path)})


class Replacing(Case):
    def setUp(self):
        super().setUp()
        self.target = self.file("out", b"old" * 1000)

    def set_attribute(self, path, name, value):
        try:
            os.setxattr(path, name, value)
        except OSError as error:
            self.skipTest(f"skipped: this file system does not take {name}: {error}")

    def replace(self, is_renamed=True):
        before, inode = attributes(self.target), self.target.stat().st_ino
        self.converts(OLD, b"", "-o", self.target)
        self.assertEqual((self.target.read_bytes(), attributes(self.target)), (NEW, before))
        self.assertEqual(self.target.stat().st_ino != inode, is_renamed)

    def test_an_acl_is_kept(self):
        self.set_attribute(self.target, ACL, ONE_NAMED_USER)
        self.replace()

    def test_the_folder_gives_its_acl_only_to_a_new_file(self):
        self.set_attribute(self.folder, DEFAULT_ACL, ONE_NAMED_USER)
        self.replace()
        self.converts(OLD, b"", "-o", self.folder / "new")
        self.assertEqual(os.getxattr(self.folder / "new", ACL), ONE_NAMED_USER)

    def test_extended_attributes_are_kept(self):
        self.set_attribute(self.target, "user.origin", b"harvest\0 7")
        self.set_attribute(self.target, "user.empty", b"")
        self.replace()

    @unittest.skipUnless(os.geteuid() == 0, "skipped: only root can give a file away")
    def test_the_owner_is_kept(self):
        os.chown(self.target, NOBODY, NOBODY)
        self.replace()

    def test_hard_links_stay_one_file(self):
        other = self.folder / "other"
        os.link(self.target, other)
        self.converts(b"a\xff", b"", "-o", self.target, status=1)
        self.assertEqual(other.read_bytes(), b"old" * 1000)
        self.replace(is_renamed=False)
        other.write_bytes(OLD * 9000)
        self.converts(b"", b"", other, "-o", self.target)
        self.assertEqual(other.read_bytes(), NEW * 9000)
        self.assertEqual(sorted(os.listdir(self.folder)), ["other", "out"])
        self.refuses("overwrite", "-o", self.target, "--report", other)


class WithoutPrivilege(Case):
    def setUp(self):
        super().setUp()
        self.folder.chmod(0o755)
        self.program = shutil.copy(BIBCONV, self.folder)
        self.shut, self.spare = self.folder / "shut", self.folder / "spare"
        for folder in self.shut, self.spare:
            folder.mkdir()
            folder.chmod(0o777)
        self.target = self.file("shut/out", b"old" * 1000)
        self.target.chmod(0o666)
        self.addCleanup(self.shut.chmod, 0o755)

    def write(self, data, status, expected, name="out"):
        before = attributes(self.target)
        done = subprocess.run([self.program, "-o", self.shut / name], input=data, check=False,
                              capture_output=True, env=dict(os.environ, TMPDIR=str(self.spare)),
                              user=NOBODY if os.geteuid() == 0 else None)
        self.assertEqual((done.returncode, self.target.read_bytes(), attributes(self.target)),
                         (status, expected, before), done.stderr)
        self.assertEqual((os.listdir(self.shut), os.listdir(self.spare)), (["out"], []))
        return done.stderr.decode()

    def test_a_writable_file_in_a_folder_that_is_not(self):
        self.shut.chmod(0o555)
        self.write(b"a\xff", 1, b"old" * 1000)
        self.write(OLD, 0, NEW)
        self.assertIn("Permission denied", self.write(OLD, 2, NEW, name="new"))
        self.spare.chmod(0o555)
        self.assertIn("name another in TMPDIR", self.write(OLD * 2, 2, NEW))

    def test_a_file_of_someone_else_stays_theirs(self):
        self.write(OLD, 0, NEW)
        self.shut.chmod(0o1777)
        self.write(OLD * 2, 0, NEW * 2)

    def test_a_file_that_is_not_writable(self):
        self.target.chmod(0o444)
        self.assertIn("Permission denied", self.write(OLD, 2, b"old" * 1000))


class Redirected(Case):
    def shell(self, line):
        """The limit on a file's size ends a run that feeds on its own output."""
        return subprocess.run(
            ["bash", "-c", line, BIBCONV], cwd=self.folder, capture_output=True, check=False,
            stdin=subprocess.DEVNULL,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 24, 1 << 24)))

    def test_the_next_writer_goes_on_after_our_output(self):
        self.file("in", OLD)
        for name in "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "/dev/fd/3":
            self.shell(f'{{ printf before; "$0" in -o {name} 3>&1; printf after; }} >out')
            self.assertEqual((self.folder / "out").read_bytes(), b"before" + NEW + b"after", name)

    def test_an_input_is_never_written_as_it_is_read(self):
        self.file("other", OLD)
        os.link(self.file("f", OLD * 9000), self.folder / "link")
        for line in ("f >>f", "other f >>f", "<f >>f", "link >>f", "f 1<>f",
                     "f -o /dev/stdout >>f", "f -o out --report - >>f",
                     "f -o out --rejects /dev/fd/3 3>>f"):
            done = self.shell(f'"$0" {line}')
            self.assertEqual(done.returncode, 2, line)
            self.assertRegex(done.stderr, b"both an input and the output|would overwrite")
            self.assertEqual((self.folder / "f").read_bytes(), OLD * 9000, line)

    def test_a_device_may_be_both(self):
        self.assertEqual(self.shell('"$0" /dev/null >/dev/null').returncode, 0)


if __name__ == "__main__":
    unittest.main()
