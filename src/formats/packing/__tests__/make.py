"""Writes files/ with the programs zstd, bzip2, xz and zip, and Python's archive modules."""

import io
import subprocess
import tarfile
import tempfile
import zipfile
from pathlib import Path

FILES = Path(__file__).parent / "files"
# The test makes the same text. Its long run and its 220 kB give bzip2 -1 several blocks.
ROWS = "".join(f"{n},{'ab' * (n % 20)}x,{n * n % 997}\n" for n in range(8000))
TEXT = f"n,word,square\n{ROWS}8000,{'z' * 3000},0\n".encode()
SMALL = b"k,v\na,1\nb,2\n"


def pack(name: str, command: str, data: bytes = TEXT) -> None:
    run = subprocess.run(command.split(), input=data, capture_output=True, check=True)
    (FILES / name).write_bytes(run.stdout)


pack("rows.zst", "zstd -19")
pack("rows.bz2", "bzip2 -1")
pack("rows.xz", "xz --block-size=150000")
pack("sha256.xz", "xz --check=sha256 --lzma2=lc=0,lp=2,pb=0", SMALL * 9)
pack("crc32.xz", "xz --check=crc32", SMALL)
pack("filter.xz", "xz --x86 --lzma2", SMALL)
pack("zeros.bz2", "bzip2", bytes(90_000_000))
with tempfile.TemporaryDirectory() as folder:
    Path(folder, "a.csv").write_bytes(SMALL)
    for name, flags in [("locked.zip", "-P secret"), ("zip64.zip", "-fz")]:
        (FILES / name).unlink(missing_ok=True)
        subprocess.run(["zip", "-q", *flags.split(), FILES.resolve() / name, "a.csv"], cwd=folder, check=True)
with zipfile.ZipFile(FILES / "bzip2.zip", "w", zipfile.ZIP_BZIP2) as archive:
    archive.writestr("a.csv", SMALL)
for name, form in [("pax.tar.gz", tarfile.PAX_FORMAT), ("gnu.tgz", tarfile.GNU_FORMAT)]:
    with tarfile.open(FILES / name, "w:gz", format=form) as tar:
        for member, data in [("README", b"Hello"), (f"{'long' * 40}/é.csv", SMALL), ("._a.csv", b"\0\5")]:
            info = tarfile.TarInfo(member)
            info.size = len(data)
            tar.addfile(info, io.BytesIO(data))
for name, form in [("links-pax.tgz", tarfile.PAX_FORMAT), ("links-gnu.tgz", tarfile.GNU_FORMAT)]:
    folder = "long" * 40
    with tarfile.open(FILES / name, "w:gz", format=form) as tar:
        info = tarfile.TarInfo(f"./{folder}/a.csv")
        info.size = len(SMALL)
        tar.addfile(info, io.BytesIO(SMALL))
        for member, kind, target in [
            ("./hard.csv", tarfile.LNKTYPE, f"./{folder}/a.csv"),
            ("x/soft.csv", tarfile.SYMTYPE, "../latest/a.csv"),
            ("latest", tarfile.SYMTYPE, folder),
            ("outside.csv", tarfile.SYMTYPE, "../b.csv"),
            ("circle.csv", tarfile.SYMTYPE, "circle.csv"),
        ]:
            info = tarfile.TarInfo(member)
            info.type, info.linkname = kind, target
            tar.addfile(info)
