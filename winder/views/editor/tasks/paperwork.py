"""The files that the page offers to download."""

import io
import zipfile

from winder.job.folder import job_files
from winder.structure.check import check_design
from winder.views.calculation.document import calculation_pdf
from winder.views.editor.tasks.reading import Given, design_of
from winder.views.editor.tasks.rehearsal import jobs_to_wind
from winder.views.shop.pack import shop_pack


def report(given: Given) -> bytes:
    return calculation_pdf(check_design(design_of(given)))


def pack(given: Given) -> bytes:
    """A ZIP of the job folder, with its shop pack."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for folder, job in jobs_to_wind(given).items():
            for name, content in (shop_pack(job).files | job_files(job)).items():
                archive.writestr(f"{folder}/{name}".lstrip("/"), content)
    return buffer.getvalue()
