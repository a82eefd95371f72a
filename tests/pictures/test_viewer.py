"""The viewer, driven with the mouse and keys in headless Chromium."""

import shutil

import h5py
import pytest
from programs import animals, config, run

if not shutil.which("chromedriver"):
    pytest.skip("needs chromium and chromium-driver", allow_module_level=True)

from browser import opened
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import Select


def find(browser, selector):
    return browser.find_element("css selector", selector)


def view(browser):
    return browser.execute_script("return main.view")


def colours(browser):
    """How many pixels of the main canvas have each colour, once it is painted."""
    return browser.execute_async_script("""requestAnimationFrame(() => {
        const {width, height} = main.canvas, counts = {};
        const copy = new OffscreenCanvas(width, height).getContext('2d');
        copy.drawImage(main.canvas, 0, 0);
        for (const pixel of new Uint32Array(copy.getImageData(0, 0, width, height).data.buffer)) {
          if (pixel >>> 24 === 255) counts[pixel] = (counts[pixel] ?? 0) + 1;
        }
        arguments[0](counts); })""")


def test_a_large_animal_pans_and_zooms():
    run(
        config(
            base={
                "sizes": 100_000,
                "samples": 1,
                "seed": 1,
                "observables": ["width", "height", "holes", "components"],
            }
        )
    )
    with h5py.File("a.h5") as file:
        facts = [f"{value:,.0f}" for value in [100_000, *file["summary/mean"]]]
    animals("draw", "--from", "a.h5", "--output", "a.html")
    with opened("a.html") as browser:
        assert [fact.text for fact in browser.find_elements("css selector", "dd")] == facts
        assert not find(browser, "#structure").is_displayed()
        opening_ink, opening = sum(colours(browser).values()), view(browser)
        ActionChains(browser).send_keys(Keys.ARROW_UP, "+").perform()  # with no click before
        assert view(browser) == pytest.approx({**opening, "y": opening["y"] + 20, "scale": 8})
        ActionChains(browser).send_keys(Keys.HOME).perform()
        (whole_ink,) = colours(browser).values()
        assert opening_ink > 5 * whole_ink
        whole, canvas = view(browser), find(browser, "#view")

        ActionChains(browser).key_down(Keys.SHIFT).move_to_element_with_offset(
            canvas, -40, -50
        ).click_and_hold().move_by_offset(80, 100).release().key_up(Keys.SHIFT).perform()
        zoomed = view(browser)
        assert zoomed["scale"] / whole["scale"] == pytest.approx(
            canvas.size["height"] / 100, rel=0.01
        )
        assert zoomed["y"] == pytest.approx(whole["y"], abs=1 / whole["scale"])
        assert sum(colours(browser).values()) > 2 * whole_ink

        ActionChains(browser).drag_and_drop_by_offset(canvas, 30, 60).perform()
        assert view(browser) == pytest.approx(
            {
                **zoomed,
                "x": zoomed["x"] - 30 / zoomed["scale"],
                "y": zoomed["y"] + 60 / zoomed["scale"],
            }
        )

        ActionChains(browser).move_to_element_with_offset(
            find(browser, "#overview"), 0, 200
        ).click().perform()
        assert view(browser)["y"] < whole["y"] * 0.7
        find(browser, "#whole").click()
        assert view(browser) == whole
        Select(find(browser, "#colouring")).select_by_value("half-pyramid")
        assert len(colours(browser)) == 6


def test_a_small_animal_links_its_word_path_and_tree_to_the_cells():
    animals("draw", "--word", "cbabbacaab", "--output", "a.html")
    with opened("a.html") as browser:
        assert find(browser, "#word").text == "cBabBAcAab"
        assert [
            letter.text for letter in browser.find_elements("css selector", "#word .unmatched")
        ] == list("BBAA")

        def lit():
            return [
                part.get_attribute("data-cell")
                for part in browser.find_elements("css selector", ".lit")
            ]

        for panel, cell, shown in [
            ("word", 2, "cell 3 at (2, 0)"),
            ("path", 1, "cell 2 at (-1, 1)"),
            ("tree", 5, "cell 6 at (4, 0)"),
        ]:
            ActionChains(browser, duration=0).move_to_element(
                find(browser, f"#{panel} [data-cell='{cell}']")
            ).perform()
            assert (lit(), find(browser, "#pointed").text) == ([str(cell)] * 3, shown)

        now = view(browser)
        ActionChains(browser, duration=0).move_to_element_with_offset(
            find(browser, "#view"), -now["x"] * now["scale"], now["y"] * now["scale"]
        ).perform()
        assert (lit(), find(browser, "#pointed").text) == (["0"] * 3, "cell 1 at (0, 0)")
