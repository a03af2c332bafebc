"""Dates, clocks and durations: one reading for a whole column, and never today's date."""

import io
from datetime import datetime, time

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlsxwriter
import xlwt
from odf import namespaces, opendocument, table

import antimode as am
from antimode.tables.columns.ordered import axis_of

DELAYS = [*np.random.default_rng(0).normal(0, 20, 40).round(1).tolist(), 30 * 3600.0]


@pytest.fixture
def axis(read):
    def of(cells, name="t", **settings):
        return axis_of(
            read(pd.DataFrame({name: cells, "y": 1.5}).to_csv(index=False), **settings), 0
        )

    return of


def days(start, periods=31, freq="D"):
    return pd.date_range(start, periods=periods, freq=freq)


@pytest.mark.parametrize(
    ("times", "form", "settings"),
    [
        (days("2024-01-01", 70), "%y-%m-%d", {}),
        (days("2024-01-01"), "%y-%m-%d", {"dates": "ymd"}),
        (days("1995-01-01"), "%y/%m/%d", {}),
        (days("2024-01-01"), "%d/%m/%y", {}),
        (days("2024-01-01"), "%d-%m-%y", {}),
        (days("2024-01-15", 12, "30D"), "%d.%m.%y", {}),
        (days("1972-07-01"), "%d-%b-%y", {}),
        (days("1950-01-01", 900, "MS"), "%d-%b-%y", {}),
        (days("1990-01-01", 400, "MS"), "%b-%y", {}),
        (days("2020-01-01", 12, "MS"), "%b %y", {}),
        (days("2024-01-01", 480, "MS"), "%d%b%y", {}),
        (days("2024-03-01"), "%b-%d", {"year": 2024}),
        (days("2001-03-01", 31, "YS-MAR"), "%b-%y", {"dates": "my"}),
        (days("2023-12-20 19:00", 99), "%b %e %H:%M:%S", {"year": 2023}),
        (days("2024-01-05"), "%d/%m", {"year": 2024}),
        (days("2024-01-29 19:00"), "%a %b %e %H:%M:%S %Y", {}),
        (days("2024-01-29 19:00"), "%a, %d %b %Y %H:%M:%S GMT", {}),
        (days("2024-01-29 19:00"), "%d/%b/%Y:%H:%M:%S +0100", {}),
        (days("2024-01-29 19:00"), "%a %b %d %H:%M:%S +0100 %Y", {}),
        (days("2024-01-29 19:00"), "%a %b %d %Y %H:%M:%S GMT+0100 (Central European Time)", {}),
        (days("2024-01-29 19:00"), "%m/%d/%Y %I:%M %p -05:00", {}),
        (days("2024-01-29 19:00"), "%Y%m%dT%H%M%S", {}),
        (days("2024-01-29 19:00"), "%Y-%m-%d %H:%M:%S,000", {}),
        (days("2024-01-29 19:00"), "%m/%d/%y %H:%M", {}),
        (days("2024-01-01", 30, "MS"), "%B %Y", {}),
        (days("2024-01-01", 30, "MS"), "%Y-%m", {}),
    ],
)
def test_one_format_for_the_column(times, form, settings, axis):
    np.testing.assert_array_equal(axis(times.strftime(form), **settings), times.to_numpy())


@pytest.mark.parametrize(
    ("cells", "question"),
    [
        (days("2024-01-01").strftime("%y-%m-%d"), "--dates ymd"),
        (days("2024-01-01", 20).strftime("%y/%m/%d"), "--dates ymd"),
        (days("2024-03-01").strftime("Mar-%d"), "--year, or --dates my"),
        (days("2024-01-29 19:00").strftime("%b %d %H:%M:%S"), "no year.*--year"),
        (["2024-01-05 10:00", "10:30"], "row 3 .* whole date"),
        (["Monday", "Tuesday"], "row 2 .* whole date"),
        (["2024-01-05 10:00+01:00", "2024-01-05 11:00"], "row 3 .* no offset"),
    ],
)
def test_a_question_instead_of_a_guess(cells, question, axis):
    with pytest.raises(am.InputError, match=question):
        axis(cells)


@pytest.mark.parametrize(
    ("cells", "settings", "seconds"),
    [
        (["01:30.5", "01:31.0"], {}, [90.5, 91]),
        (["01:30", "25:31"], {}, [5400, 91860]),
        (["01:30", "25:31"], {"clock": "m:s"}, [90, 1531]),
        (["01:30", "25:31"], {"name": "Time (mm:ss)"}, [90, 1531]),
        (["01:30", "02:00"], {"name": "elapsed"}, [5400, 7200]),
        (["59:30", "1:00:01"], {}, [3570, 3601]),
        (["11:30 AM", "1:00 PM"], {}, [41400, 46800]),
    ],
)
def test_an_axis_of_clock_times(cells, settings, seconds, axis):
    assert (axis(cells, **settings) / np.timedelta64(1, "s")).tolist() == seconds


@pytest.mark.parametrize("start", ["2024-10-26 12:00", "2024-03-30 12:00"])
@pytest.mark.parametrize("save", ["to_csv", "to_parquet"])
@pytest.mark.parametrize("is_shuffled", [False, True])
def test_a_change_of_summer_time(start, save, is_shuffled, command, frame):
    times = pd.date_range(start, periods=200, freq="10min", tz="Europe/Berlin")
    y = np.random.default_rng(0).normal(size=200) + 20 * np.exp(
        -(((np.arange(200) - 150) / 3) ** 2)
    )
    given = pd.DataFrame({"t": times, "y": y})
    content = getattr(given.sample(frac=1, random_state=0) if is_shuffled else given, save)(
        index=False
    )
    content = content if isinstance(content, bytes) else content.encode()
    flags = ["--x", "t", *["--sort"] * is_shuffled]
    (found,) = command("signal", "-", *flags, "--json", stdin=content).results
    location = max(found["peaks"], key=lambda peak: peak["snr"])["location"]
    assert pd.Timestamp(location) == times[150].tz_localize(None)
    (row,) = am.screen_signals(frame(content), x="t", sort=is_shuffled, rng=0)
    assert max(row.analysis.peaks, key=lambda peak: peak.snr).location == pd.Timestamp(location)


@pytest.mark.parametrize(
    ("cells", "settings", "expected"),
    [
        (["850ms", "1.2s", "40us", "2min", "0"], {}, [0.85, 1.2, 4e-5, 120, 0]),
        (["850 ms", "1.2 s", "900 ms"], {}, [0.85, 1.2, 0.9]),
        (["850ms", "1.2s", "1s 5ms"], {"time_unit": "ms"}, [850, 1200, 1005]),
        (["850ms", "1200ms"], {}, [850, 1200]),
        (["850ms", "1200ms"], {"time_unit": "s"}, [0.85, 1.2]),
        (["-0:00:19.5", "-1 days +23:59:40", "-1 day, 23:59:00"], {}, [-19.5, -20, -60]),
    ],
)
def test_durations_in_several_units(cells, settings, expected, frame):
    content = "took\n" + "".join(f'"{c}"\n' if "," in c else f"{c}\n" for c in cells)
    assert frame(content, **settings)["took"].tolist() == pytest.approx(expected)


def test_a_bare_number_among_units_is_asked_about(frame):
    with pytest.raises(am.InputError, match="row 4 "):
        frame("took\n850ms\n1.2s\n7\n")


def test_hours_and_minutes_past_a_day(frame):
    assert frame("hours\n37:30\n8:15\n40:00\n", time_unit="h")["hours"].tolist() == [37.5, 8.25, 40]


def as_xlsx(seconds, form, **options):
    with xlsxwriter.Workbook(stream := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "delay")
        sheet.write_column(1, 0, np.divide(seconds, 86400), book.add_format({"num_format": form}))
    return stream.getvalue()


def as_xls(seconds, form):
    sheet = (book := xlwt.Workbook()).add_sheet("a")
    for row, cell in enumerate(["delay", *np.divide(seconds, 86400)]):
        sheet.write(row, 0, cell, xlwt.easyxf(num_format_str=form))
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def as_ods(seconds, _):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="a")
    for own in seconds:
        minutes, rest = divmod(abs(own), 60)
        spelt = f"{'-' * (own < 0)}PT{minutes // 60:02.0f}H{minutes % 60:02.0f}M{rest:04.1f}S"
        sheet.addElement(row := table.TableRow())
        row.addElement(cell := table.TableCell(valuetype="time"))
        cell.setAttrNS(namespaces.OFFICENS, "time-value", spelt)
    book.spreadsheet.addElement(sheet)
    book.write(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("form", ["mm:ss.0", "h:mm", "[h]:mm:ss"])
@pytest.mark.parametrize("save", [as_xlsx, lambda *a: as_xlsx(*a, date_1904=True), as_xls, as_ods])
@pytest.mark.parametrize("seconds", [DELAYS, DELAYS[:-1], [90_000, 135_000, 144_000]], ids=range(3))
def test_durations_below_zero_or_past_a_day_in_a_workbook(seconds, save, form, frame):
    assert frame(save(seconds, form)).iloc[:, 0].tolist() == pytest.approx(seconds)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_such_durations_are_labelled_as_they_were(ending, command, tmp_path, frame):
    done = command("modes", "-", "--labels", f"o.{ending}", stdin=as_xlsx(DELAYS, "mm:ss.0"))
    assert done.code == 0
    assert frame((tmp_path / f"o.{ending}").read_bytes())["delay"].tolist() == pytest.approx(DELAYS)


def test_real_dates_of_1900_stay_dates(frame):
    serials = 86400 * np.arange(61, 500)
    assert frame(as_xlsx(serials, "yyyy-mm-dd"))["delay"][0] == datetime(1900, 3, 1)


def test_a_time_column_of_polars(frame):
    times = pl.Series([(6 + hour) * 3600 * 10**9 + 1 for hour in range(12)]).cast(pl.Time)
    pl.DataFrame({"woke": times, "y": range(12), "z": time(7)}).write_parquet(
        stream := io.BytesIO()
    )
    assert frame(stream.getvalue())[["woke", "y"]].to_dict("list") == {
        "woke": [*range(6, 18)],
        "y": [*range(12)],
    }
