from passerby.sample_scenes.props import material
from passerby.sample_scenes.town import make_tree


def test_a_sample_has_the_same_trees_each_time(scene):
    from mathutils import noise

    def tree(seed):
        noise.seed_set(seed)  # as the clock does, when Blender starts
        return [vertex.co[:] for vertex in make_tree(surface, surface).vertices]

    surface = material("Bark", (0, 0, 0))
    assert tree(1) == tree(2)
