"""Times of day: events from timestamps, time by the sun, and the level of activity."""

from .activity import ActivityLevel, activity_level
from .bursts import events
from .sun import sun_time, sunrise_sunset

__all__ = ["ActivityLevel", "activity_level", "events", "sun_time", "sunrise_sunset"]
