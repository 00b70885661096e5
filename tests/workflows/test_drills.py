import evacdesk


def test_drills_are_kept_in_the_project_and_listed(two_storeys_project, tmp_path, run):
    path = tmp_path / "p.evac"
    project = evacdesk.record_drill(evacdesk.load(two_storeys_project), time="5:40", counted=50, planner="nearest")
    evacdesk.save(project, path)
    assert evacdesk.load(path).drills == project.drills
    assert (
        "3 min 20 s" in run("drill", path, "--time", "200", "--counted", "82", "--planner", "nearest", "-o", path).out
    )
    assert len(run("drill", path, "--json").json["drills"]) == 2
