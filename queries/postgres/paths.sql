SELECT DISTINCT path FROM silk_request
