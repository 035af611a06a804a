import io
import zipfile
from datetime import date

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from sensordeploy import InputError, Mission, Sensor, Zone
from sensordeploy.schema.errors import InputWarning
from tests.lists import read_table

pytestmark = pytest.mark.filterwarnings("ignore::sensordeploy.schema.errors.InputWarning")

CLEAN = "id,capabilities,radius,count\nmic,A,32.5,5\ncaméra,A/V,1250,1\n"
SENSORS = [Sensor("A", 32.5, id="mic", count=5), Sensor("A/V", 1250, id="caméra")]
ROWS = [["id", "capabilities", "radius", "count"], ["mic", "A", 32.5, 5], ["caméra", "A/V", 1250, 1]]


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


SAVED = {
    "clean": CLEAN,
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": CLEAN.encode("cp1252"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and a unit": CLEAN.replace(",", " ").replace("radius", "radius (m)"),
    "padded": CLEAN.replace(",", " , "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace("32.5", "32,5"),
    "quoted decimal commas": CLEAN.replace("32.5", '"32,5"'),
    "thousands with commas": CLEAN.replace("1250", '"1,250"'),
    "thousands with points": CLEAN.replace(",", ";").replace("32.5", "32,5").replace("1250", "1.250"),
    "thousands with spaces": CLEAN.replace("1250", "1\xa0250"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Sensors at hand, by id\nas of March\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "header again": CLEAN.replace("5\n", "5\nid,capabilities,radius,count\n"),
    "comments": CLEAN + "# checked on Monday\n",
    "case and spacing": CLEAN.replace("id,capabilities,radius", " Sensor ID ,CAPABILITIES,Radius"),
    "full-width letters": CLEAN.replace("A/V", "Ａ／Ｖ"),
    "synonyms": CLEAN.replace("id,", "Name,").replace("radius,count", "Range,Qty"),
    "metres": CLEAN.replace("radius", "Radius (m)"),
    "kilometres": CLEAN.replace("radius", "radius_km").replace("32.5", "0.0325").replace("1250", "1.25"),
    "a unit in the cell": CLEAN.replace("32.5", "32.5 m").replace("1250", "1.25 km"),
    "extra columns": "id,Owner,capabilities,radius,count,\nmic,us,A,32.5,5,\ncaméra,,A/V,1250,,\n",
    "another order": 'count,radius,id,capabilities\n5,32.5,mic,A\n,1250,caméra,"audio, video"\n',
    "workbook": workbook(Sheet=ROWS),
    "workbook with a title": workbook(Sheet=[["Depot"], [], *([None, *row] for row in ROWS)]),
    "workbook of text": workbook(Sheet=[list(map(str, row)) for row in ROWS]),
    "workbook of several sheets": workbook(Notes=[["hello"]], Old=ROWS[:2], Sensors=ROWS),
}


@pytest.mark.parametrize("saved", SAVED)
def test_each_way_of_saving_reads_as_the_clean_file(write, saved):
    assert read_table(write("sensors.txt", SAVED[saved]), Sensor) == SENSORS


def test_one_reader_serves_zones_and_missions(write):
    zones = write("zones.csv", "Zone;Needs;X min (km);y_min;X MAX;Ymax\nmill;v;-0,5;0;64;12,5\n")
    assert read_table(zones, Zone) == [Zone("V", id="mill", x_min=-500, y_min=0, x_max=64, y_max=12.5)]
    missions = write("missions.xlsx", workbook(Sheet=[["Mission", "X", "Y", "Demand"], [7, 1, 2, 0.5]]))
    assert read_table(missions, Mission) == [Mission(id="7", x=1, y=2, demand=0.5)]


def test_feet_are_converted(write):
    (sensor,) = read_table(write("s.csv", "capabilities,Radius [ft]\nA,100\n"), Sensor)
    assert sensor.radius == 30.48


def test_degrees_need_a_crs(write):
    path = write("s.csv", "capabilities,radius,Latitude,Longitude\nA,45,30,-90\n")
    assert read_table(path, Sensor, crs="EPSG:4326") == [Sensor("A", 45, x=-90, y=30)]
    with pytest.raises(InputError, match="given in degrees; expected lengths, or a crs"):
        read_table(path, Sensor)


def test_another_code_page_must_be_named(write):
    path = write("s.csv", "id,capabilities,radius\nмост,A,4\n".encode("cp1251"))
    with pytest.raises(InputError, match=r"line 2 is neither UTF-8 nor Western.*--encoding"):
        read_table(path, Sensor)
    assert read_table(path, Sensor, encoding="cp1251")[0].id == "мост"


@pytest.mark.parametrize(("saved", "warning"), [("windows-1252", "Windows-1252"), ("extra columns", "Owner")])
def test_assumptions_are_told(write, saved, warning):
    with pytest.warns(InputWarning, match=warning):
        read_table(write("s.csv", SAVED[saved]), Sensor)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("32.5", "3O"), 's.csv, row 2: radius is "3O"; expected a number of metres'),
        ("Title\n\n" + CLEAN.replace("1250", ""), "row 5: radius is missing"),
        (CLEAN.replace("32.5", "nan"), 'row 2: radius is "nan"'),
        (CLEAN.replace("32.5", "32,5"), "row 2: found 5 cells under 4 headings"),
        ("id capabilities radius count\nmic A 5\n", "row 2: found 3 cells under 4 headings"),
        ("capabilities;radius\nA;1,250\n", 'row 2: radius is "1,250", which is ambiguous'),
        (CLEAN.replace("mic", '"mic'), "row 2: a quotation mark is never closed"),
        (CLEAN.replace("caméra", "mic"), 'row 3: id "mic" is also that of row 2'),
        (CLEAN.replace("radius", "radius (furlongs)"), 'row 1: radius is given in "furlongs"'),
        (CLEAN.replace("count", "count (k)"), 'count is given in "k"; expected a plain number'),
        (CLEAN.replace("count", "cuont"), 'unknown column "cuont"; did you mean "count"?'),
        (CLEAN.replace("count", "Radius"), "both give radius"),
        (CLEAN.replace("radius", "size"), "no column is headed radius"),
        (CLEAN.partition("\n")[2], "found no header"),
        ("", "found no header"),
        (CLEAN.encode().replace(b"mic", b"m\xe9c"), "line 2 is not valid utf-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "expected text"),
        (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel file"),
        (SAVED["workbook"][:500], "not a readable .xlsx workbook"),
        (workbook(One=ROWS, Two=ROWS), 'all fit; name one of them "sensors"'),
        (workbook(Sheet=[ROWS[0], ["mic", "A", "=2*16"]]), "row 2: radius is a formula with no result"),
        (workbook(Sheet=[ROWS[0], ["mic", "A", "#DIV/0!"]]), "row 2: radius is the error #DIV/0!"),
        (workbook(Sheet=[ROWS[0], [date(2020, 1, 2), "A", 4]]), "row 2: id is the date"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_is_wrong_or_ambiguous_is_named(write, content, message):
    with pytest.raises(InputError) as refusal:
        read_table(write("s.csv", content), Sensor)
    assert message in str(refusal.value)


def test_a_workbook_is_weighed_before_it_is_unpacked(tmp_path):
    path = tmp_path / "s.xlsx"
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as member,
    ):
        for _ in range(257):
            member.write(bytes(2**20))
    with pytest.raises(InputError, match="the limit is 256 MB unpacked"):
        read_table(path, Sensor)


@given(st.sampled_from(sorted(SAVED)), st.integers(0), st.integers(0, 8), st.binary(max_size=6))
def test_a_damaged_table_is_read_or_refused_in_one_line(tmp_path, saved, place, cut, noise):
    path = tmp_path / "s.csv"
    data = SAVED[saved] if isinstance(SAVED[saved], bytes) else SAVED[saved].encode()
    place %= len(data)
    try:
        path.write_bytes(data[:place] + noise + data[place + cut :])
        sensors = read_table(path, Sensor)
    except InputError as error:
        refusal = str(error)
    else:
        assert all(sensor.radius > 0 and sensor.capabilities for sensor in sensors)
        return
    assert refusal.startswith(str(path))
    assert refusal.isprintable()
