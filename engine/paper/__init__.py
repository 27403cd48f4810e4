"""The cost model of Rappold & Yoho (2014)."""
