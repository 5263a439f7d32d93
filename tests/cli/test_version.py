from importlib.metadata import version

import pipeline


def test_the_package_the_command_and_the_installer_name_one_version(cgf):
    assert cgf("--version").out == f"cgf, version {pipeline.__version__}\n"
    assert pipeline.__version__ == version("cgf-pipeline")
