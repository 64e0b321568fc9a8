"""What a run at finite strain or in contact writes on its way, and how it goes on after a kill."""

import contextlib
import csv
import json
import os
import shutil
import signal
import subprocess
import time
import unittest
import xml.etree.ElementTree as ElementTree

import h5py
import meshio
import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

import harness
from entries import EntriesTest, box

RUBBER = {"Materials/rubber/Shear modulus": 1, "Materials/rubber/Poisson's ratio": 0.5,
          "Strain": "finite", "Subdomains/Count": 3, "Output/Fields": "true", "Steps/Outputs": 3}
# A plate squeezes a block evenly to 0.7 of its height.
SQUEEZE = {**box((4, 3), (1, 1)), **RUBBER, "Boundaries/planes/Slip": "true",
           "Boundaries/planes/Regions": "0, 2", "Obstacles/plate/Distance": "1 - y",
           "Obstacles/plate/Regions": 3, "Obstacles/plate/Displacement": "0; -0.3",
           "Output/Probes": "1, 1"}
CUBE = {**SQUEEZE, **box((2, 2, 2), (1, 1, 1)), "Boundaries/planes/Regions": "0, 2, 4",
        "Obstacles/plate/Displacement": "0; -0.3; 0", "Output/Probes": None}


def read(path):
    reader = (vtkXMLPUnstructuredGridReader if path.suffix == ".pvtu"
              else vtkXMLUnstructuredGridReader)()
    complaints = []
    reader.AddObserver("ErrorEvent", lambda _, name: complaints.append(name))
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints, path
    return reader.GetOutputDataObject(0)


def series(path):
    return [(float(entry.get("timestep")), read(path.parent / entry.get("file")))
            for entry in ElementTree.parse(path).iter("DataSet")]


def field(grid, name):
    return vtk_to_numpy(grid.GetPointData().GetArray(name))


def points(grid):
    return vtk_to_numpy(grid.GetPoints().GetData())


def history(folder):
    with open(folder / "history.csv", encoding="utf-8", newline="") as file:
        names, *rows = csv.reader(file)
    return dict(zip(names, np.array(rows, dtype=float).T))


def figure(folder, kind):
    page = (folder / "report.html").read_text(encoding="utf-8")
    opening = f'<figure data-kind="{kind}"><script type="application/json">'
    return json.loads(page.split(opening)[1].split("</script>")[0])


class Outputs(EntriesTest):
    def test_each_output_has_the_fields_and_the_obstacle_of_its_time(self):
        out = self.folder / "out"
        for case, power in ((SQUEEZE, 2), ({**SQUEEZE, "Output/Format": "vtu"}, 2), (CUBE, 1)):
            self.assertEqual(self.solve(case)["warnings"], [])
            outputs = series(out / "solution.pvd")
            self.assert_close([when for when, _ in outputs], [1 / 3, 2 / 3, 1], 1e-12)
            for (when, grid), (_, plate) in zip(outputs, series(out / "obstacles.pvd")):
                height = 1 - 0.3 * when
                on_top = points(grid)[:, 1] > 0.999
                self.assert_close(field(grid, "displacement")[on_top, 1], height - 1, 1e-5)
                self.assert_close(field(grid, "contact_pressure"),
                                  on_top * (height**-power - height**2), 1e-4)
                self.assert_close(points(plate)[:, 1], height, 1e-9)
                self.assertGreater(points(plate)[:, 0].max(), height**(-power / 2))
            self.assertEqual([path.name for path in out.iterdir() if "unfinished" in path.name], [])

    def test_xdmf_has_a_series_for_each_load_case(self):
        self.solve(SQUEEZE, {"Output/Format": "xdmf",
                             "Load cases/light/Obstacles/plate/Displacement": "0; -0.1",
                             "Load cases/heavy/Obstacles/plate/Displacement": "0; -0.2"})
        for name, travel in ("light", -0.1), ("heavy", -0.2):
            folder = self.folder / "out" / name
            grids = ElementTree.parse(folder / "series.xdmf").findall("Domain/Grid/Grid")
            self.assertEqual(len(grids), 3)
            for grid in grids:
                file, array = grid.find("*[@Name='displacement']/DataItem").text.strip().split(":")
                with h5py.File(folder / file) as heavy:
                    self.assert_close(heavy[array][:, 1].min(),
                                      travel * float(grid.find("Time").get("Value")), 1e-5)
            self.assert_close(history(folder)["given/plate/travel/y"][-1], travel, 1e-12)

    def test_the_history_and_the_report_follow_the_closed_form(self):
        result = self.start(SQUEEZE, {"Obstacles/plate/Displacement": "0; -0.3 * time^2"}, 0)
        self.assertRegex(result.stdout, r"Contact with plate +force \(0, -2\.21")
        out = self.folder / "out"
        steps = history(out)
        summary = json.loads((out / "summary.json").read_text())
        self.assertEqual(len(steps["time"]), summary["steps"])
        height = 1 - 0.3 * steps["time"]**2
        self.assert_close(steps["given/plate/travel/y"], height - 1, 1e-12)
        self.assert_close(steps["contacts/plate/force/y"], height - height**-3, 1e-5)
        self.assert_close(steps["reactions/planes/y"], height**-3 - height, 1e-5)
        self.assert_close(steps["probes/1/displacement/x"], 1 / height - 1, 1e-5)
        self.assertEqual(dict(figure(out, "history")), {k: list(v) for k, v in steps.items()})
        [profile] = figure(out, "contact")
        self.assert_close([pressure for _, pressure in profile["points"][1:-1]],
                          0.7**-2 - 0.7**2, 1e-5)
        self.assert_close(profile["points"][-2][0] - profile["points"][1][0], 1 / 0.7, 1e-5)

    def test_a_run_that_stops_early_lists_what_it_reached(self):
        # This law has a limit point in compression.
        summary = self.solve({**box((3, 3), (1, 1)), **RUBBER}, {
            "Materials/rubber/Law": "St Venant-Kirchhoff", "Materials/rubber/Poisson's ratio": 0,
            "Boundaries/planes/Slip": "true", "Boundaries/planes/Regions": "0, 2",
            "Boundaries/top/Regions": 3, "Boundaries/top/Traction": "0; -0.7"}, status=3)
        times = [when for when, _ in series(self.folder / "out/solution.pvd")]
        self.assertEqual(times, [1 / 3, summary["time"]])
        self.assertEqual(history(self.folder / "out")["time"][-1], summary["time"])

    def test_a_sweep_has_the_contacts(self):
        self.start(SQUEEZE, {"Materials/rubber/Shear modulus": "{1 | 2}"}, 0)
        with open(self.folder / "out/sweep.csv", encoding="utf-8") as file:
            forces = [float(row["contacts/plate/force/y"]) for row in csv.DictReader(file)]
        self.assert_close(forces, np.array([1, 2]) * (0.7 - 0.7**-3), 1e-5)
        self.assertEqual(len(series(self.folder / "out/run-2/solution.pvd")), 3)


def write_blocks(path, dimension, gap=0.5):
    """Two unit blocks, one behind the other along x."""
    corners = np.array([[x, y, z] for z in range(dimension - 1)
                        for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))], dtype=float)
    cells = np.arange(2 * len(corners)).reshape(2, -1)
    meshio.write_points_cells(path, np.vstack([corners, corners + [1 + gap, 0, 0]]),
                              [("quad" if dimension == 2 else "hexahedron", cells)])


class Overlaps(EntriesTest):
    def test_two_blocks_may_touch_but_not_pass_through_each_other(self):
        for dimension in 2, 3:
            write_blocks(self.folder / "blocks.vtu", dimension)
            rest = ["0"] * (dimension - 1)
            case = {**RUBBER, "Dimension": dimension, "Mesh/File": "blocks.vtu",
                    "Mesh/Refinements": 1, "Output/Fields": "false", "Steps/Outputs": 2,
                    "Boundaries/left/Where": "x < 0.01", "Boundaries/right/Where": "x > 2.49",
                    "Boundaries/left/Displacement": "; ".join(["0", *rest])}
            for travel, n_warnings in ("-0.5", 0), ("-0.9", 1):
                warnings = self.solve(
                    case, {"Boundaries/right/Displacement": "; ".join([travel, *rest])})["warnings"]
                self.assertEqual(sum("passed through one another" in text for text in warnings),
                                 n_warnings, warnings)

    def test_a_face_outside_the_regions_sinks_into_the_obstacle(self):
        wall = {"Obstacles/wall/Distance": "1.3 - x", "Obstacles/wall/Regions": 0}
        [warning] = self.solve(SQUEEZE, wall)["warnings"]
        self.assertIn("lies 0.129 deep in the obstacle 'wall'", warning)


def processes_of_session(session):
    for entry in os.listdir("/proc"):
        with contextlib.suppress(ValueError, ProcessLookupError):
            if os.getsid(int(entry)) == session:
                yield int(entry)


class Resuming(EntriesTest):
    # Friction makes the end depend on the way there, and the rigid foot has free motions.
    CASE = {**box((6, 2), (4, 1)), **RUBBER, "Solver/Method": "BDDC", "Steps/Outputs": 6,
            "Boundaries/foot/Regions": 2, "Boundaries/foot/Rigid": "true",
            "Boundaries/foot/Displacement": "0; free", "Boundaries/foot/Rotation": 0,
            "Boundaries/foot/Force": "0; 0.5", "Obstacles/plate/Distance": "1 - y",
            "Obstacles/plate/Friction": 0.3, "Output/Probes": "3, 1",
            "Load cases/there/Obstacles/plate/Displacement": "0.02; 0",
            "Load cases/back/Obstacles/plate/Displacement": "0.1 * (1 - abs(2 * time - 1)); 0"}

    def write_case(self, case):
        lines = [f"set {name} = {value}\n" for name, value in case.items()]
        (self.folder / "case.prm").write_text("".join(lines))

    def kill_once_there_is(self, path):
        with subprocess.Popen(harness.command("case.prm", "--output=out"), cwd=self.folder,
                              stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                              start_new_session=True) as run:
            while not path.exists():
                self.assertIsNone(run.poll(), "The run ended before it could be killed.")
                time.sleep(0.001)
            for process in list(processes_of_session(run.pid)):
                os.kill(process, signal.SIGKILL)

    def assert_not_resumed(self, cause, *arguments):
        result = self.suture("case.prm", "--output=out", "--resume", *arguments, status=2)
        self.assertIn(cause, " ".join(result.stderr.split()))

    def test_a_killed_run_goes_on_to_the_same_answer(self):
        out = self.folder / "out"
        unfinished = out / "unfinished"
        self.write_case(self.CASE)
        self.suture("case.prm", "--output=out")
        earlier = (out / "summary.json").read_text()
        whole = history(out / "back")
        self.assert_not_resumed("no unfinished run")

        self.kill_once_there_is(unfinished / "back/outputs/3")
        self.assertEqual((out / "summary.json").read_text(), earlier)
        n_finished = len(series(unfinished / "back/solution.pvd"))
        self.assertIn(n_finished, range(2, 6))
        self.assertGreaterEqual(len(history(unfinished / "back")["time"]), 2)

        self.assert_not_resumed("'set Friction = 0.3' where there is now 'set Friction = 0.2'",
                                "--set=Obstacles/plate/Friction=0.2")
        checkpoints = unfinished / ".checkpoints"
        shutil.copytree(checkpoints, self.folder / "whole")
        for damage in (lambda data: data[:len(data) // 2], lambda data: data[:-9] + b"different",
                       lambda data: b""):
            for file in checkpoints.glob(f"case-2.*.rank-{harness.RANKS - 1}"):
                file.write_bytes(damage((self.folder / "whole" / file.name).read_bytes()))
            self.assert_not_resumed("damaged")
        shutil.copytree(self.folder / "whole", checkpoints, dirs_exist_ok=True)
        if harness.RANKS > 1:
            alone = subprocess.run([harness.PROGRAM, "case.prm", "--output=out", "--resume"],
                                   cwd=self.folder, capture_output=True, text=True, check=False)
            self.assertEqual(alone.returncode, 2)
            self.assertIn(f"on {harness.RANKS} ranks, and this is", alone.stderr)

        console = self.suture("case.prm", "--output=out", "--resume").stdout
        self.assertIn("from output 5 of 6", console)
        self.assertNotRegex(console, r"Step 1 ")
        self.assertFalse(unfinished.exists())
        self.assertEqual(len(series(out / "back/solution.pvd")), 6)
        resumed = history(out / "back")
        for name in ("time", "contacts/plate/force/x", "probes/1/displacement/x",
                     "rigid/foot/displacement/y"):
            self.assert_close(resumed[name], whole[name], 1e-5)
        self.assertEqual(json.loads((out / "back/summary.json").read_text())["steps"],
                         len(resumed["time"]))

    def test_a_changed_mesh_file_is_refused_and_a_new_run_replaces_the_killed_one(self):
        write_blocks(self.folder / "blocks.vtu", 2)
        self.write_case({**RUBBER, "Dimension": 2, "Mesh/File": "blocks.vtu", "Steps/Outputs": 30,
                         "Mesh/Refinements": 2, "Boundaries/foot/Where": "y < 0.01",
                         "Boundaries/foot/Displacement": "0; 0.1 * x"})
        self.kill_once_there_is(self.folder / "out/unfinished")
        write_blocks(self.folder / "blocks.vtu", 2, gap=0.6)
        self.assert_not_resumed("of another mesh")
        console = self.suture("case.prm", "--output=out", "--set=Steps/Outputs=1").stdout
        self.assertIn("add --resume", console)
        self.assertFalse((self.folder / "out/unfinished").exists())

    def test_what_has_no_checkpoints_is_refused_by_name(self):
        self.write_case(self.CASE)
        self.assert_not_resumed("a sweep", "--set=Obstacles/plate/Friction={0 | 0.1}")
        self.assert_not_resumed("Adaptive cycles", "--set=Mesh/Adaptive cycles=1")
        self.write_case({**box((2, 2), (1, 1)), **RUBBER, "Strain": "small"})
        self.assert_not_resumed("is linear")


if __name__ == "__main__":
    unittest.main()
