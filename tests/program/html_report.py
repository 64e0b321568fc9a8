"""report.html, as a reader uses it in headless Chromium."""

import json
import re
import shutil
import subprocess
import unittest
from urllib.parse import unquote

import harness

MARKUP = "<u>a&amp;b<!--<script>"

# A bar whose two halves stretch by x / 100 and (x + 1) / 200, under a stress of 3.
BAR = f"""
set Mesh/Generator = subdivided_hyper_rectangle
set Mesh/Arguments = 4,3,3 : 0,0,0 : 2,1,1 : true
set Subdomains/Count = 3
subsection Materials
  subsection soft
    set Young's modulus = 300
    set Poisson's ratio = 0
  end
  subsection {MARKUP}
    set Where = x > 1
    set Young's modulus = 600
    set Poisson's ratio = 0
  end
end
subsection Boundaries
  subsection wall
    set Regions = 0
    set Displacement = 0; 0; 0
  end
  subsection tip {MARKUP}
    set Regions = 1
    set Traction = 3; 0; 0
  end
end
"""

SEAL = """
set Dimension = 2
set Strain = finite
set Mesh/Generator = subdivided_hyper_rectangle
set Mesh/Arguments = 4,3 : 0,0 : 1,1 : true
set Materials/rubber/Shear modulus = 1
set Materials/rubber/Poisson's ratio = 0.5
set Boundaries/planes/Regions = 0, 2
set Boundaries/planes/Slip = true
set Obstacles/plate/Distance = 1 - y
set Obstacles/plate/Displacement = 0; -0.01
set Steps/Outputs = 2
"""


def reading(text):
    """The value, material and place in what the view shows under the pointer."""
    value, material, place = re.fullmatch(r".* (\S+) in (.*) at \((.*)\)", text).groups()
    return float(value), material, [float(word) for word in place.split(",")]


class Report(harness.ProgramTest):
    def ask(self, question):
        """Runs the body of a JavaScript function in a lone copy of the report."""
        page = (self.folder / "out/report.html").read_text(encoding="utf-8")
        driver = (harness.HERE / "browser.js").read_text(encoding="utf-8")
        script = f"<script>{driver}\nanswer(async () => {{ {question} }});</script>"
        copy = self.folder / "copy.html"
        copy.write_text(page + script, encoding="utf-8")
        browser = shutil.which("chromium") or shutil.which("chromium-browser")
        self.assertIsNotNone(browser, "This test needs Chromium.")
        # Containers do not allow the sandbox. No name resolves, so the page is offline.
        result = subprocess.run(
            [browser, "--headless", "--no-sandbox", "--disable-gpu", "--disable-dev-shm-usage",
             "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
             f"--user-data-dir={self.folder / 'profile'}", "--window-size=1100,900",
             "--virtual-time-budget=60000", "--dump-dom", copy.as_uri()],
            stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", timeout=300,
            check=True)
        findings = json.loads(unquote(re.search(r"%7B[^<]*%7D", result.stdout).group()))
        self.assertEqual(findings["errors"], [])
        self.assertNotIn("failure", findings)
        return findings

    def test_the_part_can_be_turned_coloured_and_read(self):
        (self.folder / "bar.prm").write_text(BAR)
        self.suture("bar.prm", "--output", "out")
        seen = self.ask("""
            const seen = { cells: textsOf("td"), markup: textsOf("u"), stress: readAt(0.35, 0.5) };
            seen.boundaries = textsOf("label:has(.swatch)");
            seen.curves = textsOf("polyline").length;
            seen.marks = [...document.querySelectorAll(".swatch")].map(
                (swatch) => nPixelsOfColour(swatch.style.backgroundColor));
            choose("Colour", "displacement x");
            seen.before = [readAt(0.35, 0.5), readAt(0.55, 0.6)];
            seen.red = ["", "0.005", ""].map((top) => (choose("to", top), isRedAt(0.35, 0.5)));
            await dragRight(0.5);
            seen.turned = readAt(0.35, 0.5);
            control("soft").click();
            seen.hidden = readAt(0.35, 0.5);
            seen.colourings = [...control("Colour").options].map((option) => option.text);
            for (const colouring of seen.colourings) choose("Colour", colouring);
            return seen;""")
        self.assertEqual(seen["markup"], [])
        self.assertLessEqual({MARKUP, "tip " + MARKUP, "(3, 0, 0)", "(-3, 0, 0)"},
                             set(seen["cells"]))
        self.assertEqual(seen["boundaries"], ["wall", "tip " + MARKUP])
        self.assertLessEqual({"pressure", "strain xy", "principal_stresses 1", "subdomain"},
                             set(seen["colourings"]))
        self.assertEqual(seen["curves"], 1)
        self.assertEqual([count > 1000 for count in seen["marks"]], [True, True])
        self.assertEqual(reading(seen["stress"])[0], 3)
        self.assertEqual(seen["red"], [False, True, False])
        readings = [reading(text) for text in [*seen["before"], seen["turned"]]]
        self.assertEqual([material for _, material, _ in readings[:2]], ["soft", MARKUP])
        self.assertEqual([y for _, _, (_, y, _) in readings], [0, 0, 1])
        for value, _, (x, _, _) in readings:
            self.assertAlmostEqual(value, min(x / 100, (x + 1) / 200), delta=2e-5)
        self.assertEqual(reading(seen["hidden"])[1], MARKUP)

    def test_a_fine_mesh_gives_a_small_file_with_right_values(self):
        self.suture(harness.HERE / "springs.prm", "--output", "out", "--set", "Element=Q1",
                    "--set", "Mesh/Refinements=4", "--set", "Subdomains/Count=16,8")
        self.assertLess((self.folder / "out/report.html").stat().st_size, 3e6)
        seen = self.ask("""
            choose("Colour", "displacement x");
            return { hint: textsOf(".hint")[0], text: readAt(0.15, 0.5) };""")
        self.assertIn("simplified", seen["hint"])
        value, _, (x, _) = reading(seen["text"])
        self.assertAlmostEqual(value, x / 2, delta=1e-4)

    def test_a_seal_has_its_load_curve_its_obstacle_and_its_pressure(self):
        (self.folder / "seal.prm").write_text(SEAL)
        self.suture("seal.prm", "--output", "out")
        seen = self.ask("""
            const plate = () => nPixelsOfColour("rgb(70, 78, 92)");
            const [curve, pressure] = [...document.querySelectorAll("svg")].map((picture) =>
              [...picture.querySelectorAll("circle")].map((dot) => Number(dot.textContent)));
            const seen = { curve, pressure, plate: [plate()],
              choices: ["Plot", "against", "Deformation"].map((name) => control(name).value) };
            control("plate").click();
            seen.plate.push(plate());
            return seen;""")
        self.assertEqual(seen["choices"], ["contacts/plate/force/y", "given/plate/travel/y",
                                           "true scale"])
        self.assertAlmostEqual(seen["curve"][-1], 0.99 - 0.99**-3, delta=1e-6)
        self.assertAlmostEqual(max(seen["pressure"]), 0.99**-2 - 0.99**2, delta=1e-6)
        self.assertEqual([count > 1000 for count in seen["plate"]], [True, False])

    def test_a_sweep_has_curves_of_its_converged_runs(self):
        self.suture(harness.HERE / "springs.prm", "--output", "out",
                    "--set", "Materials/soft/Young's modulus={1 | 2 | -1 | 5}",
                    "--set", "Element={Q1 | Q2}", status=2)
        seen = self.ask("""
            choose("Plot", "probes/1/displacement/x");
            const dots = document.querySelector("svg").querySelectorAll("circle");
            return { verdict: textsOf("p.error")[0], dots: [...dots].map((dot) => dot.textContent),
                     legend: textsOf("label:has(.swatch)") };""")
        self.assertIn("6 of 8 runs", seen["verdict"])
        self.assertEqual(seen["legend"], ["Element = Q1", "Element = Q2"])
        self.assertEqual(seen["dots"], 2 * ["0.505", "0.255", "0.105"])


if __name__ == "__main__":
    unittest.main()
