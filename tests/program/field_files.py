"""The field files of every format, as VTK reads them for ParaView."""

import unittest
import xml.etree.ElementTree as ElementTree

import h5py
import meshio
import numpy as np
from numpy.testing import assert_allclose
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

import harness

FORMATS = ["pvtu", "vtu", "xdmf"]
TENSOR = {"xx": (0, 0), "yy": (1, 1), "zz": (2, 2), "xy": (0, 1), "yz": (1, 2), "xz": (0, 2)}
GRADIENT = np.array([[3, 1, -2], [4, -1, 5], [0, 2, 1]]) / 1000
MU, LAMBDA = 2, 3


def converted(xdmf):
    """Debian's VTK has no reader for XDMF, so this follows the file's entries into HDF5."""
    def values(node):
        item = node.find("DataItem")
        file, name = item.text.strip().split(":")
        with h5py.File(xdmf.parent / file) as heavy:
            data = heavy[name][()]
        assert list(data.shape) == [int(size) for size in item.get("Dimensions").split()], name
        return data

    root = ElementTree.parse(xdmf).getroot()
    topology = root.find(".//Topology")
    shape = {"Triangle": "triangle", "Quadrilateral": "quad", "Tetrahedron": "tetra",
             "Hexahedron": "hexahedron"}[topology.get("TopologyType")]
    points = values(root.find(".//Geometry"))
    fields = {node.get("Name"): values(node).squeeze() for node in root.iter("Attribute")}
    path = xdmf.parent.parent / "converted.vtu"
    meshio.write_points_cells(path, np.pad(points, [(0, 0), (0, 3 - points.shape[1])]),
                              [(shape, values(topology).astype(int))], point_data=fields)
    return path


def read(folder, extension):
    path = folder / f"solution.{extension}"
    reader = (vtkXMLPUnstructuredGridReader if extension == "pvtu"
              else vtkXMLUnstructuredGridReader)()
    complaints = []
    for event in "ErrorEvent", "WarningEvent":
        reader.AddObserver(event, lambda _, name: complaints.append(name))
    reader.SetFileName(str(converted(path) if extension == "xdmf" else path))
    reader.Update()
    assert not complaints, complaints
    return reader.GetOutputDataObject(0)


def array(grid, name):
    """Joins the components that DataOut writes as arrays of their own."""
    for data in grid.GetPointData(), grid.GetCellData():
        if data.HasArray(name):
            return vtk_to_numpy(data.GetArray(name))
    suffixes = "123" if name.startswith("principal") else TENSOR
    return np.transpose([vtk_to_numpy(grid.GetPointData().GetArray(f"{name}_{suffix}"))
                         for suffix in suffixes])


def size_of(grid, dimension):
    integrator = vtkIntegrateAttributes()
    integrator.SetInputData(grid)
    integrator.Update()
    return array(integrator.GetOutput(), "Area" if dimension == 2 else "Volume")[0]


def sheared_box(dimension):
    """The box 2 x 1 x 1 with a uniform strain, in two materials that are alike."""
    rows = ["+".join(f"({GRADIENT[i, j]})*{'xyz'[j]}" for j in range(dimension))
            for i in range(dimension)]
    lines = [f"Dimension = {dimension}", "Mesh/Generator = subdivided_hyper_rectangle",
             "Mesh/Arguments = " + ["4,3 : 0,0 : 2,1", "4,2,2 : 0,0,0 : 2,1,1"][dimension - 2]
             + " : false", "Boundaries/all/Displacement = " + ";".join(rows),
             "Subdomains/Count = 3", "Solver/Tolerance = 1e-11"]
    for name in "left", "right":
        lines += [f"Materials/{name}/Shear modulus = {MU}",
                  f"Materials/{name}/Bulk modulus = {LAMBDA} + 2*{MU}/3"]
    return "".join(f"set {line}\n" for line in [*lines, "Materials/right/Where = x > 1"])


class Formats(harness.ProgramTest):
    def check_uniform_strain(self, grid, dimension):
        gradient = np.zeros((3, 3))
        gradient[:dimension, :dimension] = GRADIENT[:dimension, :dimension]
        strain = (gradient + gradient.T) / 2
        stress = 2 * MU * strain + LAMBDA * np.trace(strain) * np.eye(3)
        deviator = stress - np.trace(stress) / 3 * np.eye(3)
        for name, exact in {
            "displacement": vtk_to_numpy(grid.GetPoints().GetData()) @ gradient.T,
            "strain": [strain[index] for index in TENSOR.values()],
            "stress": [stress[index] for index in TENSOR.values()],
            "principal_strains": np.linalg.eigvalsh(strain)[::-1],
            "principal_stresses": np.linalg.eigvalsh(stress)[::-1],
            "pressure": -np.trace(stress) / 3,
            "von_mises": np.sqrt(1.5 * np.sum(deviator ** 2)),
        }.items():
            found = array(grid, name)
            assert_allclose(found, np.broadcast_to(exact, found.shape), atol=1e-8, err_msg=name)
        self.assertLess(array(grid, "error_estimate").max(), 1e-6)
        self.assertEqual(set(array(grid, "material")), {0, 1})
        self.assertEqual(set(array(grid, "subdomain")), {0, 1, 2})
        # Only cells whose nodes are in the right order fill the box.
        assert_allclose(size_of(grid, dimension), 2, rtol=1e-6)

    def test_every_shape_in_every_format(self):
        for dimension in 2, 3:
            (self.folder / "box.prm").write_text(sheared_box(dimension))
            for extension in FORMATS:
                self.suture("box.prm", "--output", "out", f"--set=Output/Format={extension}",
                            "--set=Element={Q1 | Q2-P1disc}")
                self.suture("box.prm", "--output", "split", f"--set=Output/Format={extension}",
                            "--set=Element={P1 | P2b-P1disc}", "--set=Mesh/Simplices=true")
                for run in "out/run-1", "out/run-2", "split/run-1", "split/run-2":
                    with self.subTest(dimension=dimension, format=extension, run=run):
                        self.check_uniform_strain(read(self.folder / run, extension), dimension)

    def test_a_field_that_varies_on_fewer_subdomains_than_ranks(self):
        for extension in FORMATS:
            with self.subTest(extension):
                self.suture(harness.HERE / "bending.prm", "--output", "out",
                            f"--set=Output/Format={extension}", "--set=Subdomains/Count=2")
                grid = read(self.folder / "out", extension)
                x, y, _ = vtk_to_numpy(grid.GetPoints().GetData()).T
                assert_allclose(array(grid, "displacement")[:, 0], x * y / 1000, atol=1e-8)
                assert_allclose(array(grid, "stress")[:, 0], 0.2 * y, atol=1e-6)
                assert_allclose(size_of(grid, 3), 8, rtol=1e-6)
                # Each run has replaced the files of the format before it.
                kinds = {path.suffix for path in (self.folder / "out").glob("solution.*")}
                self.assertEqual(kinds, {"pvtu": {".pvtu", ".vtu"}, "vtu": {".vtu"},
                                         "xdmf": {".xdmf", ".h5"}}[extension])


if __name__ == "__main__":
    unittest.main()
