"""What a report costs beyond WeasyPrint's own work, and whether memory creeps in a long batch."""

import datetime
import time

import psutil

from audit.detail.building import audit_building
from audit.pipeline import Case
from audit.running.documents import Presentation, ReportTask, render_report
from audit.sources import Request, Sources
from benchmarks.stocks import made_up_stock
from reports.building import building_html
from reports.document import Style

_REPORTS, _WARM_UP, _COMPARE_EVERY = 200, 20, 10


def measure() -> dict[str, float]:
    import weasyprint

    sources = Sources(Request(made_up_stock(_REPORTS)))
    style = Style("en", datetime.date(2025, 1, 1))
    presentation = Presentation(style, ("pdf",), archival=False, date_is_given=True)
    ours_s, alone_s, memory_mb = [], [], []
    for number, case in enumerate(item for item in sources if isinstance(item, Case)):
        started = time.process_time()
        rendered = render_report(
            ReportTask(case, sources.settings, presentation, "", {"": ["pdf"]})
        )
        spent_s = time.process_time() - started
        if rendered.failure:
            raise RuntimeError(rendered.failure)
        if number >= _WARM_UP and number % _COMPARE_EVERY == 0:
            html = building_html(audit_building(case, sources.settings), style)
            started = time.process_time()
            weasyprint.HTML(string=html).write_pdf()
            alone_s.append(time.process_time() - started)
            ours_s.append(spent_s)
        memory_mb.append(psutil.Process().memory_info().rss / 1e6)
    return {
        "report_cpu_s": sum(ours_s) / len(ours_s),
        "weasyprint_alone_cpu_s": sum(alone_s) / len(alone_s),
        "report_ratio": sum(ours_s) / sum(alone_s),
        "reports_21_to_40_peak_mb": max(memory_mb[_WARM_UP : 2 * _WARM_UP]),
        "reports_181_to_200_peak_mb": max(memory_mb[-_WARM_UP:]),
    }
