"""A calibration's folder, with the shop pack from which its piece is built."""

from pathlib import Path

from winder.calibration.folder import JOB_NAMES, CalibrationFolder, prepare_folder
from winder.files import write_files


def prepare_with_pack(path: Path, profile: Path) -> CalibrationFolder:
    from winder.views.shop.pack import shop_pack  # its libraries are slow to load

    folder = prepare_folder(path, profile)
    files = shop_pack(folder.piece).files
    write_files({path / JOB_NAMES[0] / name: data for name, data in files.items()})
    return folder
