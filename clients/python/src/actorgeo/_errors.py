"""The package's exceptions and its warning."""


class ActorGeoError(Exception):
    """A job could not be run."""


class InputError(ActorGeoError, ValueError):
    """The job or its data is at fault."""


class ActorGeoWarning(UserWarning):
    """A warning of the job, as at the top of its report."""
