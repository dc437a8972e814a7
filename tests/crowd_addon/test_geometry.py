import bpy

from passerby.crowd_addon.scene.geometry import is_animated


def test_a_mesh_may_be_the_parent_of_its_own_armature(scene):
    door = bpy.data.objects.new("Door", bpy.data.meshes.new("Door"))
    rig = bpy.data.objects.new("Hinges", bpy.data.armatures.new("Hinges"))
    rig.parent, door.modifiers.new("Armature", "ARMATURE").object = door, rig
    assert not is_animated(door)
    rig.keyframe_insert("location")
    assert is_animated(door)
