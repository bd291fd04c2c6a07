"""What a list of a workspace's events may lack, so that a short list is not mistaken for no risk."""

from collections.abc import Iterator

from ccconsole.providers.status import provider_statuses
from ccconsole.views import formatting as fmt
from ccconsole.views.providers import failure_line
from ccconsole.workspace import intake
from ccconsole.workspace.workspace import Workspace


def omissions(workspace: Workspace) -> Iterator[str]:
    if unread := intake.count_unread(workspace):
        files = fmt.count(unread, "file")
        yield f"Not listed: {files} in {workspace.paths.inbox}; `ccconsole ingest` reads the inbox."
    if rejections := workspace.rejections():
        yield f"Not listed: {len(rejections)} rejected; the first is {rejections[0]}"
    for provider in () if workspace.is_replay else provider_statuses(workspace, workspace.now().timestamp()):
        if provider.error:
            yield f"New data may be missing. {failure_line(provider)}"
