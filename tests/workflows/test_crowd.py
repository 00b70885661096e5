import evacdesk
from evacdesk.presentation.drawing.crowd import spread_crowds
from evacdesk.support.bundled import SAMPLES
from evacdesk.workflows.planning import current_or_new_plan, prepare


def test_those_who_queue_at_a_door_are_drawn_until_they_are_through_it():
    project = evacdesk.load(SAMPLES["cinema"].path)
    case = prepare(project, project.scenarios[0])
    result = current_or_new_plan(case)
    [crowd] = spread_crowds(case, result)[0].values()
    assert len(crowd.at(0)[1]) == sum(group.size for group in case.network.groups if group.space)
    assert 0.9 * result.total_time < crowd.is_gone.max() < result.total_time + 1
