displayName: Outage
summary: Answers visitors while Bloud's agent is down.
type: middleware
import: bloud/outage
testData:
  role: page
