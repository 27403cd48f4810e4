"""The line, its cycle policy, the shortfall distribution, the cost models and the plan."""
