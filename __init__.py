"""Passerby: film a crowd, and fill any shot with people who move like it."""


def register() -> None:
    # Imported here, so that the core can be used where there is no Blender.
    from . import crowd_addon

    crowd_addon.register()


def unregister() -> None:
    from . import crowd_addon

    crowd_addon.unregister()
