"""Published arrival procedures, from ARINC 424 records or an openScope airport file."""
