SELECT request_id FROM silk_profile WHERE id = ?1
