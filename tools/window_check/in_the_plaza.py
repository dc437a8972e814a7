"""From the sample plaza to a render of characters."""

from .animator import Animator
from .long_steps import LongSteps


def mark(you: Animator, long: LongSteps) -> None:
    you.work_in("3. Set")
    you.click("Open Sample Plaza")


STEPS = (mark,)
