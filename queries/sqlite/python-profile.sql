SELECT pyprofile FROM silk_request WHERE id = ?1
