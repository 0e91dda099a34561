"""The report in headless Chromium: on a screen, under the mouse, and in print."""

import base64
import os
import re
import shutil
import tomllib

import pytest
from helpers import GROOVE
from own_cad import bar, cross_hole, write_step
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

import notchfe
from notchfe._case.starter import starter_case

CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
pytestmark = pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs chromium and chromedriver")

LOADED = {"material": {"name": "34crnimo6"}, "load": [{"bending_stress": 420}]}
NAME = "<script>document.title = 'run'</script>"
PIXELS = "return document.getElementById('viewer').toDataURL()"
PAINTED = """const { width, height } = arguments[0];
const { data } = arguments[0].getContext("2d").getImageData(0, 0, width, height);
return data.filter((value, n) => n % 4 == 0 && value < 200).length / (width * height);"""


def step_file(folder):
    def draw(occ):
        occ.cut(bar(occ), [cross_hole(occ, 30, 0, 2)])

    geometry = {"file": write_step(folder / "s.step", draw, move=False), "tension_side": "y"}
    return notchfe.run(LOADED | {"geometry": geometry, "mesh": {"refinement": 0.7}})


RESULTS = {
    "groove": lambda _: notchfe.run(LOADED | {"geometry": GROOVE, "name": NAME}),
    "keyway": lambda _: notchfe.run(
        LOADED | {"geometry": {"shape": "keyway", "diameter": 32, "radius": 0.6}, "name": NAME}
    ),
    "step": step_file,
    "shaft": lambda _: notchfe.check(tomllib.loads(starter_case("shaft"))),
    "study": lambda _: notchfe.study("aisi1141-groove"),
}


@pytest.fixture(scope="module")
def browser():
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking "
    flags += "disable-component-update disable-sync disable-dev-shm-usage window-size=1100,900"
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in flags.split() + ["no-sandbox"] * as_root:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield driver


@pytest.fixture(scope="module", params=RESULTS)
def kind(request, browser, tmp_path_factory):
    """Open the report of one kind of result."""
    folder = tmp_path_factory.mktemp(request.param)
    RESULTS[request.param](folder).save(folder / "out")
    browser.get((folder / "out" / "report.html").as_uri())
    return request.param


def test_it_loads_by_itself_and_opens_with_the_answer_and_a_picture(browser, kind):
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []
    assert browser.title != "run"
    images = browser.find_elements(By.TAG_NAME, "img")
    assert len(images) >= 5 and all(image.get_property("naturalWidth") for image in images)
    answer = browser.find_element(By.CLASS_NAME, "answer")
    assert re.match("The design life is|Passes:|Method 'sed' puts", answer.text)
    table = browser.find_element(By.TAG_NAME, "table")
    assert answer.rect["y"] < min(150, images[0].rect["y"])
    assert images[0].rect["y"] < table.rect["y"]
    assert browser.execute_script("return document.documentElement.scrollWidth <= innerWidth")


def test_inputs_come_before_long_tables_and_the_appendix(browser, kind):
    inputs = browser.find_element(By.XPATH, "//h3[.='Inputs']").rect["y"]
    long = browser.find_elements(By.XPATH, "//section[not(h3='Inputs')]/table[tbody/tr[17]]")
    appendix = browser.find_element(By.CLASS_NAME, "appendix")
    assert all(inputs < element.rect["y"] for element in (*long, appendix))


def test_a_solid_turns_under_the_mouse_and_comes_back(browser, kind):
    views = browser.find_elements(By.ID, "viewer")
    assert len(views) == (kind in ("keyway", "step"))
    for canvas in views:
        assert 0.1 < browser.execute_script(PAINTED, canvas) < 0.8
        first = browser.execute_script(PIXELS)
        browser.execute_script("arguments[0].scrollIntoView({block: 'center'})", canvas)
        webdriver.ActionChains(browser).drag_and_drop_by_offset(canvas, 60, 90).perform()
        WebDriverWait(browser, 20).until(lambda b, a=first: b.execute_script(PIXELS) != a)
        webdriver.ActionChains(browser).double_click(canvas).perform()
        WebDriverWait(browser, 20).until(lambda b, a=first: b.execute_script(PIXELS) == a)


def test_it_prints_within_the_width_of_a4(browser, kind):
    pdf = base64.b64decode(browser.execute_cdp_cmd("Page.printToPDF", {})["data"])
    assert 2 <= len(re.findall(rb"/Type /Page\b", pdf)) <= 8
    width = {"width": 680, "height": 900, "deviceScaleFactor": 1, "mobile": False}  # 180 mm
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", width)
    try:
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 680
        assert not any(view.is_displayed() for view in browser.find_elements(By.ID, "viewer"))
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
