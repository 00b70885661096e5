import ifcopenshell
import pytest

from evacdesk.importers.ifc.equipment import equipment_in


@pytest.mark.parametrize(
    ("entity", "attributes", "kinds"),
    [
        ("IfcBuildingElementProxy", {"Name": "M_Fire_Extinguisher:6kg"}, ["extinguisher"]),
        ("IfcFurniture", {"Name": "Erste-Hilfe Kasten"}, ["first aid"]),
        ("IfcAlarm", {"PredefinedType": "BREAKGLASSBUTTON"}, ["call point"]),
        ("IfcFireSuppressionTerminal", {"PredefinedType": "HOSEREEL"}, ["hose reel"]),
        ("IfcBuildingElementProxy", {"Name": "Extinguisher sign"}, []),
        ("IfcAlarm", {"Name": "Refuge intercom"}, []),
    ],
)
def test_equipment_is_known_by_its_type_or_name_and_a_sign_is_not_equipment(entity, attributes, kinds):
    model = ifcopenshell.file(schema="IFC4")
    model.create_entity(entity, **attributes)
    assert [kind for _, kind in equipment_in(model)] == kinds
