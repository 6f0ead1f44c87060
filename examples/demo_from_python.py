"""The bundled exercise, planned from Python, and planned again with too little in stock."""

import logging

import vrpi_geo

logging.basicConfig(format="%(message)s")
logging.getLogger("vrpi_geo").setLevel(logging.INFO)

scenario = vrpi_geo.copy_demo("demo")
plan = vrpi_geo.plan(scenario, out="demo")
print(plan.summary())

sites = plan.sites_frame()
print(sites.nsmallest(5, "chance")[["name", "demand", "chance"]].to_string(index=False))

shortage = vrpi_geo.plan(scenario, supply=20_000, objective="fair", compare=False, out="demo/shortage")
print(f"With 20,000 kg, every shelter that can be reached expects at least {shortage.value:.0%} of its demand.")
