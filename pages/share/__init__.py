"""Share: slides, reports and files for the ERP."""
